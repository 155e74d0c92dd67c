import sys

from actiscope_app.launcher import main

sys.exit(main())

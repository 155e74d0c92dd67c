"""Where the standalone program starts."""

import sys

from actiscope_app.launcher import main

sys.exit(main())

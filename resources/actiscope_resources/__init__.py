"""Files that ship with Actiscope: presets, the sleep log template, icons, the manual. Private to Actiscope."""

from importlib.util import find_spec
from pathlib import Path

FOLDER = Path(__file__).parent
# An installed copy has the manual here, and a checkout has it as docs.
HELP_FOLDER = FOLDER / "help" if (FOLDER / "help").is_dir() else FOLDER.parents[1] / "docs"
NOTICES = FOLDER / "THIRD-PARTY-NOTICES.txt"
"""Only the standalone program has this, since only it carries other people's code."""


def font_file(style: str) -> Path:
    """Roboto in a style such as "Regular" or "Bold": the face of both the window and the PDF."""
    package = find_spec("font_roboto")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("font_roboto")
    return Path(package.origin).parent / "files" / f"Roboto-{style}.ttf"

"""Files that ship with Actiscope: presets, the sleep log template, icons. Private to Actiscope."""

from importlib.util import find_spec
from pathlib import Path

FOLDER = Path(__file__).parent


def font_file(style: str) -> Path:
    """Roboto in a style such as "Regular" or "Bold": the face of both the window and the PDF."""
    package = find_spec("font_roboto")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("font_roboto")
    return Path(package.origin).parent / "files" / f"Roboto-{style}.ttf"

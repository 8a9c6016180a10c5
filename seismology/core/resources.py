"""The data files that come with the library: translations, coasts and the simulated sample."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
"""Inside the package once pip has installed it, and beside it in the plugin."""

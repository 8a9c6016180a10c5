"""Build the installable plugin: only what QGIS needs, under one folder named seismorisk."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
FILES = ("__init__.py", "metadata.txt", "LICENSE", "README.md")
FOLDERS = ("plugin", "processing_algorithms", "seismology", "resources", "docs")


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    found = (path for name in FOLDERS for path in sorted((ROOT / name).rglob("*")) if path.is_file())
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"seismorisk-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in (*(ROOT / name for name in FILES), *found):
            inside = path.relative_to(ROOT)
            if not any(part.startswith((".", "__pycache__")) for part in inside.parts):
                archive.write(path, f"seismorisk/{inside.as_posix()}")
    return target


if __name__ == "__main__":
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))

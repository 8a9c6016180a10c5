"""Write the files that come from the code: the models and the two references. List what translations lack."""

from __future__ import annotations

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(scratch: Path) -> None:
    (scratch / "seismorisk").symlink_to(ROOT)
    sys.path.insert(0, str(scratch))
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(scratch), XDG_RUNTIME_DIR=str(scratch))
    os.environ.update(LC_ALL="C.UTF-8", QT_HASH_SEED="0")
    application = import_module("qgis.core").QgsApplication([], False)
    application.initQgis()
    plugin = import_module("seismorisk").classFactory(None)
    plugin.initProcessing()
    import_module("seismorisk.scripts.make_models").write_models(ROOT / "resources" / "models")
    page = import_module("seismorisk.scripts.make_reference").reference(plugin.provider.algorithms())
    (ROOT / "docs" / "algorithms.md").write_text(page, encoding="utf-8")
    page = import_module("seismorisk.scripts.make_library_reference").reference()
    (ROOT / "docs" / "library-reference.md").write_text(page, encoding="utf-8")
    import_module("seismorisk.scripts.messages").report()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
    sys.stdout.flush()
    os._exit(0)  # QGIS can crash while Python tears it down

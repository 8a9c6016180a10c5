"""Where the plugin's files are, and its version."""

from __future__ import annotations

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
RESOURCES = ROOT / "resources"
PROVIDER_ID = "seismorisk"


def version() -> str:
    return str(re.findall(r"(?m)^version=(.*)$", (ROOT / "metadata.txt").read_text(encoding="utf-8"))[0])

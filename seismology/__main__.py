"""``python -m seismology`` is the command ``seismorisk``."""

import sys

from .cli.main import main

sys.exit(main())

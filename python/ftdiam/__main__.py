"""`python -m ftdiam` is the `ftdiam` command."""

import sys

from .cli import main

sys.exit(main())

"""`python -m notchlife`."""

import sys

from notchlife.cli.main import main

sys.exit(main())

import sys

from agloss.cli import main

sys.exit(main())

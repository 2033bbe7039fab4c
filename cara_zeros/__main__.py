"""`python -m cara_zeros` is the command `cara-zeros`."""

import sys

from cara_zeros.cli import main

if __name__ == "__main__":
    sys.exit(main())

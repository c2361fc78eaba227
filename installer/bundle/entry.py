"""The frozen app's first lines."""

import multiprocessing
import sys

if __name__ == "__main__":
    # The design search starts its workers by running this same executable again.
    multiprocessing.freeze_support()
    from pooldesk.cli import main

    sys.exit(main())

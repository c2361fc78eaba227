"""Builds the self-contained app for this system, into dist/."""

import os
import sys

if __name__ == "__main__":
    # Not pathlib, which the oldest Pythons lack.
    sys.path[0] = os.path.dirname(sys.path[0])  # noqa: PTH120
    from installer.bundle.command import main

    sys.exit(main(sys.argv[1:]))

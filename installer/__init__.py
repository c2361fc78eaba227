"""Sets PoolDesk up from a checkout, and builds its packaged apps.

Any Python must be able to parse this file, start.py and build.py, so that an old one gets as far as this message.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "PoolDesk needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ".\n"
        "Install a newer one from python.org or your system's packages, and run this command with it."
    )

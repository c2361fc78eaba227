"""The one error of set-up and building, and how it reaches the user."""

import sys
from collections.abc import Callable


class SetupError(Exception):
    """Its text names the cause and the remedy."""


def exit_status(work: Callable[[], int]) -> int:
    try:
        return work()
    except SetupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130

"""The `palfind` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command handles Ctrl-C as a program does, and never returns to Python's handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["palfind", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

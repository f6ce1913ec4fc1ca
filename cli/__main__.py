"""The start of the process: what is tuned for speed before any command runs."""

import gc
import sys

# Once glibc has seen so large a block freed, it keeps the memory of smaller ones for the next.
# Otherwise each piece of a long file pays for its pages anew.
_LARGE_BYTES = 24 << 20


def start() -> None:
    """Run the command line. Tests call `main` instead, which leaves their process as it is."""
    bytes(_LARGE_BYTES)
    # Looking for garbage among the modules, as they load and at the exit, takes a tenth of a run.
    gc.disable()
    from axlegauge.cli.main import build_app, main

    build_app(*sys.argv[1:2])
    gc.freeze()
    gc.enable()
    main()


if __name__ == "__main__":
    start()

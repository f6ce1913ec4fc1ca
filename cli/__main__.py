"""The start of the process: what is tuned for speed before any command runs."""

import gc
import os
import sys

# Once glibc has seen so large a block freed, it keeps the memory of smaller ones for the next.
# Otherwise each piece of a long file pays for its pages anew.
_LARGE_BYTES = 24 << 20
_SERVICES = (["demo"], ["serve"], ["view"])


def start() -> None:
    """Run the command line. Tests call `main` instead, which leaves their process as it is."""
    bytes(_LARGE_BYTES)
    # No matrix here is large, and idle BLAS threads spin on the cores that sampling needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:2] in _SERVICES:
        _import_sqlite_utils_alone()
    # Looking for garbage among the modules, as they load and at the exit, takes a tenth of a run.
    gc.disable()
    from axlegauge.cli.main import build_app, main

    build_app(*sys.argv[1:2])
    gc.freeze()
    gc.enable()
    main()


def _import_sqlite_utils_alone() -> None:
    """Keep it from loading pandas where that is installed, which would hold 80 MB for nothing."""
    sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        import sqlite_utils  # noqa: F401
    finally:
        del sys.modules["pandas"]


if __name__ == "__main__":
    start()

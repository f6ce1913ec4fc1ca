"""Runs a format's writer in the worker process, for a service that has little memory.

The libraries behind some writers take a third of the service's memory, and never give it back.
"""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from axlegauge.formats.binary.worker import ReaderError, in_worker
from axlegauge.formats.model.export import Export
from axlegauge.signals import progress
from axlegauge.signals.block import Samples

# The CPU time for one piece, or for packing the whole file at the end.
_PATIENCE_S = 3600.0

Write = Callable[[Sequence[Export], Path], None]


def write_apart(write: Write, exports: Sequence[Export], path: Path) -> None:
    """Call `write(exports, path)` in the worker. Their pieces reach it in a file beside `path`."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as folder:
        spool, counts = Path(folder) / "pieces", [0] * len(exports)
        with spool.open("wb") as file:
            for at, export in enumerate(exports):
                for piece in export.pieces:
                    np.save(file, piece)
                    counts[at] += 1
        bare = [replace(one, pieces=()) for one in exports]
        try:
            (warnings,) = in_worker(
                _write, write, bare, counts, spool, path, patience_s=_PATIENCE_S, with_library=True
            )
        except ReaderError as error:
            raise OSError(str(error)) from error
    for export, own in zip(exports, warnings, strict=True):
        export.warnings[:] = own


def _write(
    write: Write, bare: list[Export], counts: list[int], spool: Path, path: Path
) -> Iterator[list[list[str]]]:
    """In the worker: write the file, and yield each export's warnings."""
    size = spool.stat().st_size
    with spool.open("rb") as file:

        def pieces(count: int) -> Iterator[Samples]:
            for _ in range(count):
                yield np.load(file)
                progress.report("the file", file.tell(), size)

        write([replace(one, pieces=pieces(n)) for one, n in zip(bare, counts, strict=True)], path)
    yield [one.warnings for one in bare]

"""Room that is set aside on the disk, because even deleting a record has to write."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from axlegauge.records.sqlite.errors import free_on
from axlegauge.records.sqlite.files import size_of, wal_of

_MB = 2**20
# Enough to move a whole WAL of the usual 8 MB into the file, and then to go on writing.
MOST_BYTES = 16 * _MB


class Reserve:
    """An empty file beside the store, of the store's size but at least 1 MB and at most 16."""

    def __init__(self, store: Path) -> None:
        self._store, self._path = store, store.with_suffix(".reserve")

    @property
    def is_needed(self) -> bool:
        """Whether the disk is so full that a write might fail without it."""
        return free_on(self._path.parent) < MOST_BYTES

    @contextmanager
    def lent(self) -> Iterator[None]:
        """Free its room for the block if that is needed, and then take back what there is."""
        if self.is_needed:
            with suppress(OSError):
                os.truncate(self._path, 0)
        try:
            yield
        finally:
            self._refill()

    def _refill(self) -> None:
        held, stored = size_of(self._path), size_of(self._store) + size_of(wal_of(self._store))
        wanted = min((stored // _MB + 1) * _MB, MOST_BYTES)
        if (size := int(min(wanted, held + free_on(self._path.parent)))) == held:
            return
        with suppress(OSError), self._path.open("ab") as file:
            if size > held and hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, size)
            else:  # Windows gives a longer file its room at once
                file.truncate(size)

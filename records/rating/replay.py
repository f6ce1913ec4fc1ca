"""Reads a record's stored blocks back, with all channels merged in time order."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Iterator

from axlegauge.records.db.store import Store
from axlegauge.signals import progress
from axlegauge.signals.block import Block, gap
from axlegauge.signals.findings import Finding, doubtful

_BLOCKS_A_REPORT = 64


def read_blocks(
    store: Store, record_id: str, channel: str, after_s: float = -math.inf
) -> Iterator[Block | None]:
    """Yield `Store.blocks` from that time on, as a long pass that reports its progress."""
    name, length_s = store.record(record_id).name, store.length_s(record_id, channel)
    for at, block in enumerate(store.blocks(record_id, channel, after_s)):
        if block is None:
            store.derived.note_damage(record_id)
        elif not at % _BLOCKS_A_REPORT:
            store.derived.worker.give_way()
            progress.report(name, block.start_s, length_s)
        yield block
    progress.report(name, 1, 1)


def damaged_blocks(message: str, channel: str) -> Finding:
    """Return the finding for stored samples that can no longer be read."""
    remedy = "Check the store, and restore a backup. The disk may be failing."
    return doubtful("damaged-store", message, remedy, channel=channel)


class BlockReplay:
    """A reader of one record's blocks. `damaged` counts each channel's bad blocks."""

    def __init__(self, store: Store, record_id: str) -> None:
        self.damaged: Counter[str] = Counter()
        self._store, self._id = store, record_id
        self._last: dict[str, Block] = {}

    def blocks(self, names: Iterable[str]) -> Iterator[tuple[str, Block]]:
        """Yield (channel name, block) pairs. Each call goes on where the last one ended."""
        return heapq.merge(*map(self._with_gaps_filled, names), key=lambda pair: pair[1].start_s)

    def findings(self, name: str) -> list[Finding]:
        """Return a finding if any of the channel's blocks so far was damaged."""
        message = f"Damaged blocks, which failed their checksum: {self.damaged[name]}."
        return [damaged_blocks(message, name)] if self.damaged[name] else []

    def _with_gaps_filled(self, name: str) -> Iterator[tuple[str, Block]]:
        """Yield one channel's blocks, with missed samples in place of the damaged ones.

        Stored blocks join up, so only a damaged one leaves time to fill.
        """

        def gap_until(time_s: float, period_s: float) -> Iterator[tuple[str, Block]]:
            end_s = self._last[name].end_s if name in self._last else 0.0
            if (missed := round((time_s - end_s) / period_s)) > 1:
                self._last[name] = gap(end_s, period_s, missed)
                yield name, self._last[name]

        after_s = self._last[name].start_s if name in self._last else -math.inf
        length_s, block = self._store.length_s(self._id, name), None
        for block in read_blocks(self._store, self._id, name, after_s):
            if block is None:
                self.damaged[name] += 1
            elif block.start_s > after_s:
                yield from gap_until(block.start_s, block.period_s)
                self._last[name] = block
                yield name, block
        if block is None and name in self._last:
            yield from gap_until(length_s, self._last[name].period_s)

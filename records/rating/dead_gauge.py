"""Detects a gauge that has stopped moving while other channels show that the axle still works."""

import math
from collections import deque
from dataclasses import dataclass

from axlegauge.signals.block import Block

# The noisiest front end that we know, a bare converter, wanders by 29 µε. A gauge that moves
# less than this cannot be told from one that has come off.
STILL_UE = 50.0


@dataclass(frozen=True)
class LoadSwing:
    """The lowest and highest load on the axle that one channel saw in a stretch of time."""

    witness: str
    start_s: float
    end_s: float
    low_kn: float
    high_kn: float


class DeadGaugeDetector:
    """Tracks since when a gauge has been still, and what loads the others saw meanwhile.

    Only the still stretch at the end counts: a gauge that has come off does not go back on.
    """

    def __init__(self) -> None:
        self.since_s = self.until_s = 0.0
        self._band = math.inf, -math.inf
        self._waiting: deque[LoadSwing] = deque()
        self._seen: dict[str, tuple[float, float]] = {}

    def feed(self, block: Block, low_ue: float, high_ue: float) -> None:
        """Take in a block's lowest and highest strain, which are NaN if it was all missed."""
        present = not math.isnan(low_ue)
        if present:
            self.until_s = block.end_s
            self._band = min(self._band[0], low_ue), max(self._band[1], high_ue)
            if self._band[1] - self._band[0] >= STILL_UE:
                self.since_s, self._band, self._seen = block.end_s, (math.inf, -math.inf), {}
        # A swing counts only once this gauge's own samples of that time have come.
        while self._waiting and self._waiting[0].end_s <= block.end_s:
            swing = self._waiting.popleft()
            if present and swing.start_s >= self.since_s:
                low, high = self._seen.get(swing.witness, (math.inf, -math.inf))
                self._seen[swing.witness] = min(low, swing.low_kn), max(high, swing.high_kn)

    def add_witness(self, swing: LoadSwing) -> None:
        self._waiting.append(swing)

    @property
    def duration_s(self) -> float:
        return self.until_s - self.since_s

    @property
    def witnessed_ranges_kn(self) -> dict[str, float]:
        """The range of load that each other channel saw while this one was still."""
        return {witness: high - low for witness, (low, high) in self._seen.items()}

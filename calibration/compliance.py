"""A gauge's strain for each kN of a bench's load. It changes as a crack grows nearby."""

import statistics
from collections import deque

import numpy as np

from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Block, Samples

WINDOW_S = 5.0
_WINDOWS = 3
# Standard deviations. Below them a slope is mostly noise.
_LEAST_KN, _LEAST_UE = 1.0, 10.0
_LEAST_SAMPLES = 20


class Compliance:
    """Follows a gauge's µε per kN while a bench test runs.

    It fits a line in each window in which the load swings, so neither zero's drift matters. `first`
    is the median slope of the first three windows. The latest three are held against it.
    """

    def __init__(self, first: float | None = None) -> None:
        self.first = first
        self._aligner = Aligner(2)
        self._latest: deque[float] = deque(maxlen=_WINDOWS)
        self._window_s: float | None = None

    @property
    def drift_percent(self) -> float | None:
        """The change since `first`, or None until three windows have been fitted."""
        if self.first is None or len(self._latest) < _WINDOWS:
            return None
        return 100 * (statistics.median(self._latest) / self.first - 1)

    def feed_load(self, load_kn: Block) -> None:
        self._aligner.feed(0, load_kn)

    def feed_strain(self, strain_ue: Block) -> None:
        self._aligner.feed(1, strain_ue)
        if self._window_s is None:
            self._window_s = strain_ue.start_s
        if strain_ue.end_s - self._window_s >= WINDOW_S:
            self._window_s, (_, pairs) = strain_ue.end_s, self._aligner.take()
            self._fit(pairs[:, ~np.isnan(pairs).any(axis=0)])

    def _fit(self, pairs: Samples) -> None:
        if pairs.shape[1] < _LEAST_SAMPLES:
            return
        load, both = np.cov(pairs)[0].tolist()
        if load < _LEAST_KN**2 or (self.first is None and both**2 / load < _LEAST_UE**2):
            return
        self._latest.append(both / load)
        if self.first is None and len(self._latest) == _WINDOWS:
            self.first = statistics.median(self._latest) or None

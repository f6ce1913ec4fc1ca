"""Any number of cycles as a few weighted points, which give the sum of any smooth function of them.

The plane of amplitude and mean is cut into cells, each with a grid of 13 × 13 Chebyshev points. A
cell keeps the sums of the Chebyshev polynomials over its cycles. They give the sum of the
polynomial through a function's values at the points, whose last coefficients tell how far that may
be out.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from axlegauge.signals.block import Samples

_DEGREE = 12
POINTS = (_DEGREE + 1) ** 2
# They include both ends, so that a step which cuts only a corner off a cell still shows.
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_NODES, _DEGREE))
# The mean-stress corrections bend where mean / amplitude is −1, 0, 1 or 3, so those are edges.
# Between them the cells go by √(1 + mean / amplitude), in which even `swt` is smooth.
_ROOTS = np.sqrt([0, 0.25, 1, 2, 4])
_INNER = len(_ROOTS) - 1
# BLAS shares a larger product out among threads, which then spin on the other cores.
_AT_ONCE = 1024


@dataclass(frozen=True)
class CycleBand:
    """The cells of the amplitudes from `top` / √2 to `top`, in a signal from `low` to `high`.

    A cycle's `place` counts cells along the mean. Its whole part is the number of its cell.
    """

    top: float
    low: float
    high: float

    @property
    def last(self) -> int:
        """The number of the cell with the highest means."""
        return _INNER + math.ceil(float(self._outward(np.array(self.high), self.high)) - 1e-9) - 1

    def place(self, amplitude: Samples, mean: Samples) -> Samples:
        """Return where cycles lie along the mean."""
        inner = np.interp(np.sqrt(np.maximum(1 + mean / amplitude, 0)), _ROOTS, range(_INNER + 1))
        above = self._outward(mean - 3 * amplitude, self.high)
        return np.asarray(inner + above - self._outward(-mean - amplitude, -self.low))

    def sums(self, amplitude: Samples, along: Samples, counts: Samples) -> Samples:
        """Return one cell's sums, of shape (rows of `counts`, 13, 13).

        `along` is how far each cycle lies into the cell along the mean, from 0 to 1.
        """
        sums = np.zeros((len(counts), _DEGREE + 1, _DEGREE + 1))
        down = chebvander(1 + 4 * np.log2(amplitude / self.top), _DEGREE).T
        across = chebvander(2 * along - 1, _DEGREE)
        for row, count in zip(sums, counts, strict=True):
            for some in (slice(at, at + _AT_ONCE) for at in range(0, len(along), _AT_ONCE)):
                if count[some].any():
                    row += (down[:, some] * count[some]) @ across[some]
        return sums

    def points(self, cells: NDArray[np.intp]) -> tuple[Samples, Samples]:
        """Return the amplitudes and the means of those cells' points, cell after cell."""
        amplitude = self.top * 2 ** ((_NODES[:, None] - 1) / 4)
        place = cells[:, None, None] + (_NODES + 1) / 2
        mean = amplitude * (np.interp(place, range(_INNER + 1), _ROOTS) ** 2 - 1)
        mean += self._beyond(place - _INNER, self.high) - self._beyond(-place, -self.low)
        return np.broadcast_to(amplitude, mean.shape).ravel(), mean.ravel()

    def _outward(self, beyond: Samples, furthest: float) -> Samples:
        return np.log1p(np.maximum(beyond, 0) / (3 * self.top)) / self._width(furthest)

    def _beyond(self, cells: Samples, furthest: float) -> Samples:
        return 3 * self.top * np.expm1(np.maximum(cells, 0) * self._width(furthest))

    def _width(self, furthest: float) -> float:
        """Return the logarithmic width of the outer cells, the last of which ends at `furthest`.

        A cell that reached further could pass the tensile strength, where no cycle does.
        """
        whole = math.log1p(max(furthest / (3 * self.top), 0.01))
        return whole / math.ceil(whole / math.log(math.sqrt(2)))


def weights_of(sums: Samples) -> Samples:
    """Return each point's weight, of shape (..., cells, points). Some may be negative."""
    weights: Samples = _TO_COEFFICIENTS.T @ sums @ _TO_COEFFICIENTS
    return weights.reshape(*sums.shape[:-2], POINTS)


def roughness(values: Samples) -> Samples:
    """Return how far a function may lie from its polynomial, given (..., cells, points) values."""
    grids = values.reshape(*values.shape[:-1], _DEGREE + 1, _DEGREE + 1)
    sizes = np.abs(_TO_COEFFICIENTS @ grids @ _TO_COEFFICIENTS.T)
    return np.asarray(sizes[..., -2:, :].sum(axis=(-2, -1)) + sizes[..., -2:].sum(axis=(-2, -1)))

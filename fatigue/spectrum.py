"""A history's cycles in classes, for charts: the range-mean matrix and the exceedance curve."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.cycles import Cycles
from axlegauge.fatigue.damage import cycles_to_failure, equivalent_amplitude_mpa
from axlegauge.fatigue.rainflow import Rainflow
from axlegauge.fatigue.settings import Settings, curve_of
from axlegauge.signals.block import Samples

_MATRIX_CLASSES = 16
_EXCEEDANCE_CLASSES = 400


@dataclass(frozen=True, kw_only=True)
class Matrix:
    """`counts[i][j]` cycles have a range from edge i, and a mean from edge j, to the next edge."""

    range_edges_mpa: list[float]
    mean_edges_mpa: list[float]
    counts: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Cycles against the equivalent fully reversed amplitude, from the largest amplitude down."""

    amplitude_mpa: list[float]
    cycles: list[float]


@dataclass(frozen=True, kw_only=True)
class Spectrum:
    """`exceedance` is how many cycles reach each amplitude. `sn_curve` is by the chosen rule."""

    matrix: Matrix
    exceedance: Curve
    sn_curve: Curve


class _Classes:
    """Counts in classes whose width doubles as needed, so the extremes need not be known first."""

    def __init__(self, dimensions: int, most: int) -> None:
        self.width, self._most = 2.0**-10, most
        self.keys, self.counts = np.empty((0, dimensions)), np.empty(0)

    def add(self, values: Samples, counts: Samples) -> None:
        keys = np.concatenate([self.keys, np.floor(values / self.width)])
        # The first dimension always begins at 0.
        while max(keys[:, 0].max(), np.ptp(keys, axis=0).max()) >= self._most:
            keys, self.width = np.floor(keys / 2), 2 * self.width
        low = keys.min(axis=0)
        shape = (self._most,) * keys.shape[1]
        flat = np.ravel_multi_index(tuple((keys - low).astype(np.intp).T), shape)
        sums = np.bincount(flat, np.concatenate([self.counts, counts]))
        (filled,) = np.nonzero(sums)
        self.keys = np.column_stack(np.unravel_index(filled, shape)) + low
        self.counts = sums[filled].astype(np.float64)


def spectrum_of(stress_mpa: Iterable[Samples], settings: Settings) -> Spectrum:
    curve, counter, largest_mpa = curve_of(settings), Rainflow(), 0.0
    matrix, amplitudes = _Classes(2, _MATRIX_CLASSES), _Classes(1, _EXCEEDANCE_CLASSES)

    def add(cycles: Cycles) -> None:
        nonlocal largest_mpa
        if len(cycles):
            equivalent = equivalent_amplitude_mpa(cycles, curve, settings.mean_stress)
            largest_mpa = max(largest_mpa, float(equivalent.max()))
            matrix.add(np.column_stack([cycles.range, cycles.mean]), cycles.count)
            amplitudes.add(equivalent[:, None], cycles.count)

    for piece in stress_mpa:
        add(counter.feed(piece))
    add(counter.remaining(settings.residue))

    limit_mpa = curve.endurance_limit_mpa
    top_mpa = max(2 * limit_mpa, 1.1 * largest_mpa)
    levels = np.unique(np.append(np.geomspace(0.3 * limit_mpa, top_mpa, 60), limit_mpa))[::-1]
    lives = cycles_to_failure(levels, curve, settings.rule)
    finite = np.isfinite(lives)
    return Spectrum(
        matrix=_matrix(matrix),
        exceedance=Curve(
            amplitude_mpa=(amplitudes.width * amplitudes.keys[::-1, 0]).tolist(),
            cycles=np.cumsum(amplitudes.counts[::-1]).tolist(),
        ),
        sn_curve=Curve(amplitude_mpa=levels[finite].tolist(), cycles=lives[finite].tolist()),
    )


def _matrix(classes: _Classes) -> Matrix:
    if not len(classes.counts):
        return Matrix(range_edges_mpa=[], mean_edges_mpa=[], counts=[])
    rows, columns = classes.keys.astype(np.intp).T
    counts = np.zeros((rows.max() + 1, np.ptp(columns) + 1))
    counts[rows, columns - columns.min()] = classes.counts
    return Matrix(
        range_edges_mpa=(classes.width * np.arange(rows.max() + 2)).tolist(),
        mean_edges_mpa=(classes.width * np.arange(columns.min(), columns.max() + 2)).tolist(),
        counts=counts.tolist(),
    )

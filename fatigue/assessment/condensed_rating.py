"""Rates condensed cycles on any curve, as exactly as counting the samples would, or not at all.

A band is rated by its cells where they can be shown to do, and else by its list. If it needs a list
that was not kept, there is no answer, and the samples have to be counted.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.assessment.condensing import Arrays, Condensed, band_of, weighed
from axlegauge.fatigue.assessment.tally import FinishedTally, Outline, Tally, Totals
from axlegauge.fatigue.counting.cells import POINTS, roughness, weights_of
from axlegauge.fatigue.counting.cycle_lists import CycleList, joined_lists, list_from
from axlegauge.fatigue.counting.cycle_table import table_of
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.rainflow import count_cycles
from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.loading import (
    Loading,
    equivalent_mpa,
    join_loadings,
    loading_of,
    on_common_weld,
)
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import one_by_one
from axlegauge.fatigue.trust.evidence import is_of_one_amplitude
from axlegauge.signals.block import Samples

# The cells' estimated error, as a share of any sum of damage. The true one is far smaller.
_TOLERANCE = 2e-11
# Cells put their cycles into the spectrum's classes only roughly. So lists, as far as they were
# kept, stand for all but this share of the damage.
_ROUGH_SHARE = 0.01
# As shares of the largest cycle: none above the first is left to cells, and none under the second
# bears on whether the cycles are of one amplitude.
_NEAR_THE_LARGEST, _MERE_NOISE = 0.85, 0.15
_AT_ONCE = 8192


@dataclass(frozen=True, eq=False)
class _Sums:
    """Closed cycles: their loading, also without spikes, and the damage of their first half."""

    loading: Loading = field(default_factory=Loading)
    first_half: float = 0.0

    def __add__(self, other: "_Sums") -> "_Sums":
        loading = join_loadings([self.loading, other.loading])
        return _Sums(loading, self.first_half + other.first_half)


class _Cells:
    """Some cells, under one set of settings. Each attribute's last axis goes by the cell.

    Attributes:
        bands: The number of its band.
        damage: That of its cycles, by the chosen rule.
        errors: How far its part may be out, in each `graded` sum of each spectrum and on a weld.
        reaches: For each spectrum, the largest ratio at any of its points.
        straddles: Whether it lies across a ratio at which some rule divides the cycles.
    """

    def __init__(
        self,
        bands: NDArray[np.intp],
        points: Cycles,
        sums: Samples,
        settings: Settings,
        spiky: bool,
    ) -> None:
        self.bands, self._spiky = bands, spiky
        self._weights, self._first_half, more = weights_of(sums).transpose(1, 0, 2)
        self._mended = self._weights + more
        self._at_points = loading_of(table_of(points), settings)
        self._on_weld = on_common_weld(points.amplitude, settings).reshape(-1, POINTS)
        spectrum = self._at_points.spectrum
        spectra = replace(self._at_points, without_spikes=spectrum if spiky else None).spectra
        rows = np.vstack([*(one.graded for one in spectra), self._on_weld.ravel()])
        cycles = np.maximum(self._weights.sum(axis=1), self._mended.sum(axis=1))
        self.errors = roughness(rows.reshape(len(rows), -1, POINTS)) * cycles
        self._own = spectrum.damage(None).reshape(-1, POINTS)
        self.damage = (self._own * self._weights).sum(axis=1)
        ratios = np.array([one.ratio for one in spectra]).reshape(len(spectra), -1, POINTS)
        self.reaches, lowest = ratios.max(axis=2), ratios.min(axis=2)
        edges = {rule.harmless_below for rule in RULES.values()} - {0}
        across = [(lowest <= 1.001 * edge) & (self.reaches >= 0.999 * edge) for edge in edges]
        self.straddles = np.any(across, axis=(0, 1))

    def summed(self, bands: set[int]) -> _Sums:
        """Return the cycles of the cells in those bands."""
        if not (chosen := np.isin(self.bands, list(bands))[:, None]).any():
            return _Sums()
        weights, spectrum = self._weights * chosen, self._at_points.spectrum
        loading = replace(
            self._at_points.mapped(lambda one: _weighted(one, weights)),
            without_spikes=_weighted(spectrum, self._mended * chosen) if self._spiky else None,
            on_common_weld=max(float((self._on_weld * weights).sum()), 0.0),
        )
        return _Sums(loading, max(float((self._own * self._first_half * chosen).sum()), 0.0))


class CondensedRating:
    """Rates one history's condensed cycles under one set of settings.

    Args:
        condensed: What goes with its bands.
        outlines: The history's; and, if it has spikes, that of the history without them.
        part: Gives a band's part, by their numbers.
        levels: Those that it was condensed with.
        settings: The curve and the method.
    """

    def __init__(
        self,
        condensed: Condensed,
        outlines: list[Outline],
        part: Callable[[int, int], Arrays],
        levels: Samples,
        settings: Settings,
    ) -> None:
        self._condensed, self._outlines, self._settings = condensed, outlines, settings
        self._part, self._levels, self._spiky = part, levels, len(outlines) > 1
        self._parts = {band.number: band.parts for band in condensed.bands}

    def tally(self) -> Tally | None:
        """Return the tally that counting the samples gives, or None if they must be counted."""
        kept = {
            band.number: self._part(band.number, 0)
            for band in self._condensed.bands
            # A falling limit passes the classes one by one, so each must hold its own cycles.
            if band.has_cells and not self._settings.falling_limit
        }
        groups = list(self._rate_cells(kept))
        by_cells = set(kept).difference(*(one.bands[one.straddles].tolist() for one in groups))
        wanted, listed = set(self._parts) - by_cells, _Sums()
        while all(self._parts[number] for number in wanted):
            by_cells -= wanted
            listed += self._summed(
                self._part(number, 1 + part)
                for number in sorted(wanted)
                for part in range(self._parts[number])
            )
            strays = self._summed(kept[number] for number in sorted(by_cells))
            whole = sum((one.summed(by_cells) for one in groups), listed + strays)
            wanted = self._too_rough(groups, by_cells, whole.loading) or self._too_large(
                groups, by_cells, listed.loading, whole.loading
            )
            if not wanted:
                return self._finished(whole)
        return None

    def _rate_cells(self, kept: dict[int, Arrays]) -> Iterator[_Cells]:
        """Yield all the bands' cells, in groups that fit the processor's cache."""
        if not kept:
            return
        bands = np.repeat(list(kept), [len(one["cells"]) for one in kept.values()])
        sums = np.concatenate([one["sums"] for one in kept.values()])
        amplitude, mean = np.hstack(
            [band_of(self._outlines[0], at).points(one["cells"]) for at, one in kept.items()]
        ).reshape(2, -1, POINTS)
        for at in range(0, len(bands), size := _AT_ONCE // POINTS):
            some = slice(at, at + size)
            points = Cycles(
                2 * amplitude[some].ravel(), mean[some].ravel(), np.ones(mean[some].size)
            )
            yield _Cells(bands[some], points, sums[some], self._settings, self._spiky)

    def _summed(self, lists: Iterable[Arrays]) -> _Sums:
        sums = _Sums()
        for rows in _in_batches(list_from(one, self._levels) for one in lists):
            whole, first_half, more = weighed(rows.counts, self._outlines[0])
            cycles = Cycles(rows.high - rows.low, (rows.high + rows.low) / 2, whole)
            loading = loading_of(table_of(cycles), self._settings)
            each = loading.spectrum.damage(None) / np.maximum(whole, 1)
            if self._spiky:
                mended = Cycles(cycles.range, cycles.mean, whole + more)
                loading = replace(loading, without_spikes=_spectrum_of(mended, self._settings))
            sums += _Sums(loading, float(each @ first_half))
        return sums

    def _too_rough(self, groups: list[_Cells], bands: set[int], whole: Loading) -> set[int]:
        """Return the bands whose cells may be out by too much in any sum of damage."""
        if not bands:
            return set()
        sums = [*(one.graded.sum(axis=1) for one in whole.spectra), [whole.on_common_weld]]
        most, errors = _TOLERANCE * np.concatenate(sums), np.hstack([one.errors for one in groups])
        if len(errors) != len(most):  # a spectrum is empty
            return set(bands)
        of_cells = np.concatenate([one.bands for one in groups])
        by_band = {number: errors[:, of_cells == number].sum(axis=1) for number in bands}
        if (sum(by_band.values()) <= most).all():
            return set()
        return {number for number, own in by_band.items() if not (own <= most / len(bands)).all()}

    def _too_large(
        self, groups: list[_Cells], bands: set[int], listed: Loading, whole: Loading
    ) -> set[int]:
        """Return bands whose cells hold cycles that must be in their own classes, if any do.

        Those are the largest cycles, and all that it takes to do half of the damage.
        """
        if not bands:
            return set()
        of_cells = np.concatenate([one.bands for one in groups])
        reaches = np.hstack([one.reaches for one in groups]) * np.isin(of_cells, list(bands))
        largest, reach = np.array([[one.largest] for one in listed.spectra]), reaches[0].max()
        highest = {max(bands, key=lambda number: reaches[0, of_cells == number].max())}
        if len(largest) != len(reaches) or not largest.all():
            return highest
        if (near := (reaches >= _NEAR_THE_LARGEST * largest).any(axis=0)).any():
            return set(of_cells[near].tolist())
        spectrum, damage = listed.spectrum, float(whole.spectrum.damage(None).sum())
        if spectrum.damage(None)[spectrum.ratio > 1.02 * reach].sum() < 0.51 * damage:
            return highest
        if reach > _MERE_NOISE * spectrum.largest and is_of_one_amplitude(spectrum):
            return highest
        damages = np.bincount(of_cells, np.concatenate([one.damage for one in groups]))
        others = sorted((number for number in bands if self._parts[number]), key=damages.item)
        return set(np.compress(np.cumsum(damages[others]) > _ROUGH_SHARE * damage, others).tolist())

    def _finished(self, whole: _Sums) -> Tally:
        settings, (outline, *mended) = self._settings, self._outlines
        first_half = whole.first_half
        for points, (_, weight) in zip(self._condensed.open_halfway, outline.halfway, strict=True):
            still_open = _spectrum_of(count_cycles(points, "half"), settings)
            first_half += weight * float(still_open.damage(None).sum())
        lowest, highest = self._condensed.means_mpa
        closed = replace(
            whole.loading,
            without_spikes=None,
            highest_mean_mpa=max(highest, -lowest if settings.curve.shear else 0.0),
        )
        tally = FinishedTally(settings, outline, Totals(closed, first_half))
        for one in mended:
            spikeless = Loading(spectrum=whole.loading.without_spikes or closed.spectrum)
            tally.spikeless = FinishedTally(settings, one, Totals(spikeless, 0.0))
        return tally


def _spectrum_of(cycles: Cycles, settings: Settings) -> Collective:
    amplitude_mpa = equivalent_mpa(table_of(cycles), settings)
    return one_by_one(amplitude_mpa, cycles.mean, cycles.count, settings)


def _weighted(at_points: Collective, weights: Samples) -> Collective:
    """Return the spectrum of cells, given that of one cycle at each of their points.

    The weights give each cell's sums, but a class cannot hold a negative number of cycles. So the
    sums are shared out among the points, as whole cycles, by the positive weights.
    """
    values = at_points.sums.reshape(-1, *weights.shape)
    reached = np.cumsum(np.maximum(weights, 0), axis=1)
    cycles = np.round(weights.sum(axis=1, keepdims=True))
    counts = np.diff(np.round(reached / np.maximum(reached[:, -1:], 1e-9) * cycles), prepend=0)
    wanted, found = (np.einsum("rcp,cp->rc", values, one) for one in (weights, counts))
    factors = np.divide(wanted, found, out=np.zeros_like(found), where=found != 0).clip(0)
    factors[0] = 1
    sums = (values * counts * factors[:, :, None]).reshape(len(values), -1)
    return replace(at_points, sums=sums, largest=0.0)


def _in_batches(lists: Iterator[CycleList]) -> Iterator[CycleList]:
    """Yield the same cycles in batches that fit the processor's cache."""
    held = joined_lists([])
    for rows in lists:
        held = joined_lists([held, rows])
        whole = len(held) // _AT_ONCE * _AT_ONCE
        yield from (held.at(slice(at, at + _AT_ONCE)) for at in range(0, whole, _AT_ONCE))
        held = held.at(slice(whole, None))
    if len(held):
        yield held

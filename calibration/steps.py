"""A draft's points as loads and stresses: their fits, and whether they agree with one another,
with the zero and with a load cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from axlegauge.calibration.causes import is_near
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.fit import Fit, fit_steps
from axlegauge.calibration.line import fit_line
from axlegauge.calibration.load_steps import NEAR_YIELD
from axlegauge.signals.block import Samples

# Assumed for a chain whose shunt was skipped.
UNMEASURED_GAIN_PERCENT = 3.0
# A gauge that moves less than this cannot tell the load.
_TELLING_MPA = 10.0
# What a load cell and a typed load may differ by, besides the typed load's tolerance: a share of
# the load, a share of the highest load, and a floor.
_CELL_SHARE, _CELL_SHARE_OF_HIGHEST, _CELL_FLOOR_KN = 0.02, 0.01, 0.5
# While the points are in doubt, the static stress is taken to be at most this share of yield.
_USUAL_STATIC_SHARE = 1 / 3


@dataclass(frozen=True, kw_only=True)
class Step:
    """A point as it was understood. The stresses are at the gauges, from the zero.

    `suspect` is whether its load is in doubt.
    """

    number: int
    value: float | None
    axle_load_kn: float
    stress_mpa: dict[str, float]
    left_out: str | None
    suspect: bool = False


@dataclass(frozen=True, kw_only=True)
class CellComparison:
    """The typed loads against a load cell's. Both are keyed by point, and on the whole axle.

    `differing` are the points at which they disagree. They are `strays` if at least as many points
    under load agree. `ratio` is the cell's change for each typed kN.
    """

    name: str
    typed_kn: dict[int, float]
    cell_kn: dict[int, float]
    differing: list[int]
    strays: bool
    ratio: float

    @property
    def is_of_scale(self) -> bool:
        """Whether the loads disagree by a factor, rather than by an offset or at a few points."""
        return not self.strays and not is_near(self.ratio, 1)


class LoadSteps:
    """The points of a zeroed draft. `load_kn` holds the loads of those that are not left out.

    `fits` serves to pass in those of a saved calibration, which are slow to make again.
    """

    def __init__(self, draft: Draft, fits: dict[str, Fit] | None = None) -> None:
        self._draft, self._setup, points = draft, draft.stated(), draft.points
        self._all_kn = draft.axle_loads_kn(points)
        self._used = np.array([point.left_out is None for point in points], dtype=bool)
        self._numbers = np.flatnonzero(self._used) + 1
        self._all_mpa: dict[str, Samples] = {}
        self._cells_kn: dict[str, Samples] = {}
        for channel in draft.channels():
            counts = np.array([point.readings[channel.name].counts for point in points])
            if gauge := channel.gauge:
                stress_mpa = channel.derive("stress", counts)
                self._all_mpa[channel.name] = stress_mpa / gauge.hot_spot_factor
            else:
                self._cells_kn[channel.name] = channel.derive("load", counts)[self._used]
        self.load_kn: Samples = self._all_kn[self._used]
        self._stress_mpa = {name: values[self._used] for name, values in self._all_mpa.items()}
        self.fits = self._fit_each_gauge() if fits is None else fits

    def listed(self) -> list[Step]:
        """Return every point, including those that are left out."""
        return [
            Step(
                number=at + 1,
                value=point.value,
                axle_load_kn=float(self._all_kn[at]),
                stress_mpa={name: float(values[at]) for name, values in self._all_mpa.items()},
                left_out=point.left_out,
                suspect=at + 1 in self.suspects,
            )
            for at, point in enumerate(self._draft.points)
        ]

    def span_mpa(self, name: str) -> float:
        """Return a gauge's stress between the lowest and the highest load, by its line."""
        slope = fit_line(self.load_kn, self._stress_mpa[name]).slope
        return abs(slope) * float(np.ptp(self.load_kn))

    @cached_property
    def cell_dispute(self) -> CellComparison | None:
        """How the load cells disagree with the typed loads. None if they agree, or there are none.

        Several cells may share the load, so it is enough that one of them, or their sum, agrees.
        """
        reference, cells = self._draft.reference, dict(self._cells_kn)
        if not reference or reference.load_cell or not cells or not len(self.load_kn):
            return None
        if len(cells) > 1:
            cells[" + ".join(cells)] = np.sum(list(cells.values()), axis=0)
        percent = reference.tolerance_percent
        if self._cells_kn.keys() & self._draft.skipped_shunts.keys():
            percent += UNMEASURED_GAIN_PERCENT
        compared = (self._compare(name, kn, percent / 100) for name, kn in cells.items())
        nearest = min(compared, key=lambda one: len(one.differing))
        return nearest if nearest.differing else None

    @cached_property
    def suspects(self) -> list[int]:
        """The numbers of the points whose loads are in doubt: by a load cell, else by the fits."""
        if self.cell_dispute and self.cell_dispute.strays:
            return self.cell_dispute.differing
        if len(self.load_kn) == 2 and not self.cell_dispute:
            # Two points always lie on a line, but the housing does bear its static load.
            slopes = self._steepest_among(np.ones(2, dtype=bool)).values()
            static_mpa = max(map(abs, slopes), default=0) * abs(self._draft.static_load_kn)
            if static_mpa >= NEAR_YIELD * self._setup.housing.yield_mpa:
                return [int(number) for number in self._numbers]
        return sorted({p.number for fit in self.fits.values() for p in fit.points if p.suspect})

    def steepest(self) -> dict[str, float]:
        """Return each gauge's steepest slope from the first point, without suspects if it can.

        Unlike the fit, it is there from the second point on, and a load that was typed too high
        cannot flatten it.
        """
        return self._steepest_among(self._trusted) or self._steepest_among(self._used[self._used])

    def zero_mismatch_kn(self) -> float:
        """Return how much more load the zero says there was at the first point than it does."""
        static_kn, trusted, found = self._draft.static_load_kn, self._trusted, [0.0]
        for name, slope in self._steepest_among(trusted).items():
            stress_mpa = self._stress_mpa[name][trusted]
            if slope and np.ptp(stress_mpa) > _TELLING_MPA:
                found.append(static_kn + stress_mpa[0] / slope - self.load_kn[trusted][0])
        if self._draft.reference and self._draft.reference.load_cell:
            # A cell that is zeroed again under load agrees with the gauges, but reads a pull.
            found.append(self.load_kn.min(initial=0))
        return float(max(found, key=abs))

    def borne_kn(self) -> Samples:
        """Return the load at each point as the gauges felt it, on the scale of `steepest`.

        Times that slope it is the measured stress, which no mistyped load can exaggerate.
        """
        slopes = self.steepest()
        name = max(slopes, key=lambda name: abs(slopes[name]), default=None)
        if name is None or not slopes[name]:
            return self.load_kn
        at_zero_kn = self._draft.static_load_kn - min(self.zero_mismatch_kn(), 0)
        disputed = self.cell_dispute and self.cell_dispute.is_of_scale
        if disputed or not self._steepest_among(self._trusted):
            most_kn = _USUAL_STATIC_SHARE * self._setup.housing.yield_mpa / abs(slopes[name])
            at_zero_kn = min(at_zero_kn, most_kn)
        return np.asarray(at_zero_kn + self._stress_mpa[name] / slopes[name])

    @property
    def _trusted(self) -> NDArray[np.bool_]:
        return np.isin(self._numbers, self.suspects, invert=True)

    def _steepest_among(self, chosen: NDArray[np.bool_]) -> dict[str, float]:
        steps_kn = self.load_kn[chosen] - self.load_kn[chosen][:1]
        far = abs(steps_kn) > 0.02 * self._setup.housing.rated_load_kn
        return {
            name: float(max((mpa[chosen] - mpa[chosen][0])[far] / steps_kn[far], key=abs))
            for name, mpa in self._stress_mpa.items()
            if far.any()
        }

    def _compare(self, name: str, change_kn: Samples, tolerance: float) -> CellComparison:
        """Hold the typed loads against a cell's change since the zero."""
        typed_kn, cell_kn = self.load_kn, self._draft.static_load_kn + change_kn
        floor_kn = max(_CELL_SHARE_OF_HIGHEST * abs(cell_kn).max(), _CELL_FLOOR_KN)
        differs = abs(typed_kn - cell_kn) > (tolerance + _CELL_SHARE) * abs(cell_kn) + floor_kn
        loaded = abs(change_kn) > 10 * floor_kn
        steps_kn = typed_kn - typed_kn[0]
        far = abs(steps_kn) > 0.2 * abs(steps_kn).max()
        ratios = (cell_kn - cell_kn[0])[far] / steps_kn[far]
        numbers = self._numbers.tolist()
        return CellComparison(
            name=name,
            typed_kn=dict(zip(numbers, typed_kn.tolist(), strict=True)),
            cell_kn=dict(zip(numbers, cell_kn.tolist(), strict=True)),
            differing=self._numbers[differs].tolist(),
            strays=bool(differs.sum() <= (loaded & ~differs).sum()),
            ratio=float(np.median(ratios)) if len(ratios) else 1.0,
        )

    def _fit_each_gauge(self) -> dict[str, Fit]:
        setup, reference, load_kn = self._setup, self._draft.reference, self.load_kn
        if not reference or len(load_kn) < 3:
            return {}
        # A load cell never reads the same twice, so its noise must not pass for steps.
        if np.ptp(load_kn) < 0.01 * setup.housing.rated_load_kn:
            return {}
        left_out, fits = (np.flatnonzero(~self._used) + 1).tolist(), {}
        for gauge in setup.gauges:
            tolerances = [reference.tolerance_percent, gauge.gauge_factor_tolerance_percent]
            for name in (gauge.name, reference.load_cell):
                if name in self._draft.skipped_shunts:
                    tolerances.append(UNMEASURED_GAIN_PERCENT)
            grids = [
                name for r in setup.rosettes if gauge.name in r.channels for name in r.channels
            ]
            span_mpa = max(map(self.span_mpa, grids), default=0.0)
            stress_mpa = self._all_mpa[gauge.name]
            fits[gauge.name] = fit_steps(self._all_kn, stress_mpa, tolerances, left_out, span_mpa)
        return fits

"""A draft's points as loads and stresses: their fits, and whether they agree with the zero."""

from dataclasses import dataclass

import numpy as np

from axlegauge.calibration.draft import Draft
from axlegauge.calibration.fit import Fit, fit_steps
from axlegauge.calibration.line import fit_line

# Assumed for a chain whose shunt was skipped.
UNMEASURED_GAIN_PERCENT = 3.0
# A gauge that moves less than this cannot tell the load.
_TELLING_MPA = 10.0


@dataclass(frozen=True, kw_only=True)
class Step:
    """A point as it was understood. The stresses are at the gauges, from the zero."""

    number: int
    value: float | None
    axle_load_kn: float
    stress_mpa: dict[str, float]
    left_out: str | None


class Steps:
    """`load_kn` holds the loads of the points that are not left out."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._setup, points = draft, draft.stated(), draft.points
        self._all_kn = draft.axle_loads_kn(points)
        self._all_mpa = {}
        for channel in draft.channels():
            if gauge := channel.gauge:
                counts = np.array([point.readings[channel.name].counts for point in points])
                self._all_mpa[channel.name] = (
                    channel.derive("stress", counts) / gauge.hot_spot_factor
                )
        self._used = np.array([point.left_out is None for point in points], dtype=bool)
        self.load_kn = self._all_kn[self._used]
        self._stress_mpa = {name: values[self._used] for name, values in self._all_mpa.items()}

    def listed(self) -> list[Step]:
        return [
            Step(
                number=at + 1,
                value=point.value,
                axle_load_kn=float(self._all_kn[at]),
                stress_mpa={name: float(values[at]) for name, values in self._all_mpa.items()},
                left_out=point.left_out,
            )
            for at, point in enumerate(self._draft.points)
        ]

    def span_mpa(self, name: str) -> float:
        slope = fit_line(self.load_kn, self._stress_mpa[name]).slope
        return abs(slope) * float(np.ptp(self.load_kn))

    def fits(self) -> dict[str, Fit]:
        setup, reference, load_kn = self._setup, self._draft.reference, self.load_kn
        # A load cell never reads the same twice, so its noise must not pass for steps.
        if (
            not reference
            or len(load_kn) < 3
            or np.ptp(load_kn) < 0.01 * setup.housing.rated_load_kn
        ):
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
            span_mpa, stress_mpa = (
                max(map(self.span_mpa, grids), default=0.0),
                self._all_mpa[gauge.name],
            )
            fits[gauge.name] = fit_steps(self._all_kn, stress_mpa, tolerances, left_out, span_mpa)
        return fits

    def steepest(self) -> dict[str, float]:
        """Each gauge's steepest slope from the first point. Unlike the fit, it is there from the
        second point on, and a load that was typed too high cannot flatten it."""
        steps_kn = self.load_kn - self.load_kn[:1]
        far = abs(steps_kn) > 0.02 * self._setup.housing.rated_load_kn
        return {
            name: float(max((values - values[0])[far] / steps_kn[far], key=abs))
            for name, values in self._stress_mpa.items()
            if far.any()
        }

    def mismatch_kn(self) -> float:
        """How much more load the zero says there was at the first point than the point says."""
        static_kn, found = self._draft.static_load_kn, [0.0]
        for name, slope in self.steepest().items():
            if np.ptp(self._stress_mpa[name]) > _TELLING_MPA:
                found.append(static_kn + self._stress_mpa[name][0] / slope - self.load_kn[0])
        if self._draft.reference and self._draft.reference.load_cell:
            # A cell that is zeroed again under load agrees with the gauges, but reads a pull.
            found.append(self.load_kn.min(initial=0))
        return float(max(found, key=abs))

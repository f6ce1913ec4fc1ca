"""A calibration applied to the wired channels: what each gives, and what it inherits."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.housing import Setup
from axlegauge.calibration.points import HotSpot, refusal
from axlegauge.calibration.review import half_width_percent
from axlegauge.calibration.rosettes import Rosette
from axlegauge.calibration.steps import UNMEASURED_GAIN_PERCENT
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.signals.block import Samples
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, on_channel, ranked
from axlegauge.signals.front_end import FrontEnd

ChannelQuantity = Literal["stress", "strain", "load", "acceleration", "counts"]
Convert = Callable[[Samples], Samples]

UNITS: dict[str, str] = {
    "stress": "MPa",
    "strain": "µε",
    "load": "kN",
    "acceleration": "m/s²",
    "counts": "counts",
}


class Readout:
    """Turns the counts of a set of channels into stress, strain and load, through one calibration.

    `conversion` overrides the calibration's modulus and static load, supplies a coefficient
    where it has none, and may add `points`. `channels` holds None for an uncalibrated channel.
    """

    def __init__(
        self,
        front_ends: Mapping[str, FrontEnd],
        calibration: Calibration | None,
        conversion: Conversion | None = None,
    ) -> None:
        self.front_ends, self.calibration = front_ends, calibration
        self.conversion = conversion or Conversion()
        self.channels: dict[str, ChannelCalibration | None] = {}
        for name, front_end in front_ends.items():
            own = calibration.channel(name, front_end) if calibration else None
            self.channels[name] = _overridden(own, self.conversion) if own else None
        self.points: dict[str, DerivedPoint] = {}
        given = self.conversion.layouts(self._calibrated)
        for point in (
            _with_layouts(calibration.setup, given, self.conversion) if calibration else ()
        ):
            if all(map(self.channels.get, point.channels)):
                self.points[point.name] = point
            else:  # what is left of it must not pass for single gauges
                self.channels |= {name: None for name in point.channels if name in front_ends}

    def _calibrated(self, wanted: str) -> str:
        """Return the channel that a user means, or refuse it unless it is a calibrated gauge."""
        names = list(self.channels)
        name = names[find_channel(names, wanted)]
        if not (own := self.channels[name]) or not own.gauge:
            raise InputError(f"{name} is not a calibrated gauge.")
        return name

    def is_in_use(self, name: str) -> bool:
        """Return False for a channel that was said to have nothing on it."""
        return not self.calibration or name not in self.calibration.unused

    def is_grid(self, name: str) -> bool:
        """Return whether the channel is one of a rosette's three gauges."""
        point = self.point_of(name)
        return point is not None and point.kind == "rosette"

    def point_of(self, name: str) -> DerivedPoint | None:
        """Return the rosette or the hot spot that the channel is a part of, if any."""
        return next((one for one in self.points.values() if name in one.channels), None)

    def jacks(self, name: str) -> float:
        """Return how many times a load cell's force the axle carries: 2 under one of two jacks."""
        reference = self.calibration.reference if self.calibration else None
        return reference.axle_kn_per_unit if reference and reference.load_cell == name else 1

    def quantities(self, name: str) -> list[ChannelQuantity]:
        """Return what the channel can give, the usual first. A grid has no stress by itself."""
        own = self.channels[name]
        if not own:
            return ["counts"]
        if not own.gauge:
            by_load = self.conversion.coefficient_mpa_per_kn is not None
            return ["load", "stress", "counts"] if by_load else ["load", "counts"]
        if self.is_grid(name):
            return ["strain", "counts"]
        if own.gauge.coefficient_mpa_per_kn is None:
            return ["stress", "strain", "counts"]
        return ["stress", "strain", "load", "counts"]

    def converter(self, name: str, quantity: str) -> Convert:
        """Return the function from the channel's counts to that quantity, or refuse."""
        own, offered = self.channels[name], self.quantities(name)
        if quantity not in offered:
            if not own:
                raise InputError(f"{name} was not calibrated, so it has only counts.")
            kind = "a rosette's grid" if self.is_grid(name) else "a load cell"
            kind = "a gauge" if "stress" in offered else kind
            raise InputError(f"{name} is {kind} that gives {', '.join(offered)}; not {quantity}.")
        if not own or quantity == "counts":
            return lambda counts: counts
        if own.load_cell and quantity == "stress":
            mpa_per_kn = self.conversion.rated_mpa_per_kn or 0
            jacks, static_kn = self.jacks(name), own.static_load_kn
            return lambda counts: (
                mpa_per_kn * (static_kn + jacks * (own.derive("load", counts) - static_kn))
            )
        return partial(own.derive, quantity)  # type: ignore[arg-type]  # it is among those offered

    def mpa_per_kn(self, name: str, plane_deg: float | None = None) -> float | None:
        """Return the rated stress for each kN on the axle. A rosette's is on that plane."""
        if point := self.points.get(name):
            slopes = np.array([self.mpa_per_kn(one) for one in point.channels], dtype=np.float64)
            return None if np.isnan(slopes).any() else float(point.stress(slopes, plane_deg))
        own = self.channels[name]
        if not own or not own.gauge:
            return self.conversion.rated_mpa_per_kn
        coefficient = own.gauge.coefficient_mpa_per_kn
        return coefficient and coefficient * own.gauge.hot_spot_factor

    def uncertainty_percent(self, name: str) -> float | None:
        """Return the uncertainty of a gauge's stress.

        It is half of its coefficient's 95 % interval, or with no load steps the sum of its
        tolerances.
        """
        if point := self.points.get(name):
            return self._uncertainty_at(point)
        own, calibration = self.channels[name], self.calibration
        if not own or not own.gauge or not calibration:
            return None
        stated = next(gauge for gauge in calibration.setup.gauges if gauge.name == name)
        found = next(gauge for gauge in calibration.review.gauges if gauge.name == name)
        if found.source == "load-steps":
            return min(half_width_percent(found.fit), 50)
        return stated.gauge_factor_tolerance_percent + (0 if own.shunt else UNMEASURED_GAIN_PERCENT)

    def _uncertainty_at(self, point: DerivedPoint) -> float | None:
        """A rosette's is that of its most strained grid. A hot spot magnifies its gauges'."""
        slopes = [self.mpa_per_kn(name) or 0.0 for name in point.channels]
        percents = [self.uncertainty_percent(name) or 0.0 for name in point.channels]
        if point.kind == "rosette":
            return percents[int(np.abs(slopes).argmax())]
        terms = np.multiply(point.weights[None], slopes if all(slopes) else 1.0)
        magnified = math.hypot(*(terms * percents)) / max(abs(float(terms.sum())), 1e-12)
        return min(max(magnified, *percents), 50)

    def findings(self, name: str) -> list[Finding]:
        """Return what a channel's or a point's result inherits from the calibration.

        That is what was found on it, on its gauges, on the load cell that measured the load steps
        and on the calibration as a whole, with notes on what is assumed. Each names `name` as its
        channel. An uncalibrated channel has none. The overriding `conversion` is not checked here.
        """
        names = self.points[name].channels if name in self.points else (name,)
        own, calibration = self.channels[names[0]], self.calibration
        if not own or not calibration:
            return []
        measured_by = calibration.reference.load_cell if calibration.reference else None
        found = []
        for one in calibration.findings:
            if one.channel in (None, measured_by, *names):
                whose = "" if one.channel in (None, name) else f" of {one.channel}"
                message = f"From the calibration{whose}: {one.message}"
                found.append(replace(one, channel=name, message=message))
        if not own.gauge:
            share = "half of the" if self.jacks(name) == 2 else "the whole"
            message = f"The load cell is taken to carry {share} load on the axle."
            found.append(Finding(code="load-cell-share", severity="note", message=message))
        elif own.gauge.hot_spot_factor != 1:
            message = (
                f"The stress includes a hot-spot factor of {own.gauge.hot_spot_factor:g}. "
                "If the S-N curve already includes the notch, the notch is counted twice."
            )
            found.append(Finding(code="hot-spot-factor", severity="note", message=message))
        return ranked(on_channel(found, name))

    def rows_mpa(self, point: DerivedPoint, counts: Samples) -> Samples:
        """Return the stress at each of a point's gauges, from a row of counts for each."""
        gauges = zip(map(self.channels.get, point.channels), counts, strict=True)
        return np.array([gauge.derive("stress", row) for gauge, row in gauges if gauge])


def _with_layouts(
    setup: Setup, given: list[Rosette | HotSpot], conversion: Conversion
) -> list[DerivedPoint]:
    """Return the calibration's points and those given. One replaces that of the same gauges."""
    layouts = {frozenset(one.channels): one for one in setup.layouts}
    for one in given:
        own = layouts.get(key := frozenset(one.channels))
        if not own and (other := next((layouts[taken] for taken in layouts if taken & key), None)):
            raise refusal(one.point(0), f"{other.name} has some of those gauges already.")
        layouts[key] = replace(one, name=own.name) if own else one
    rosettes = [one for one in layouts.values() if isinstance(one, Rosette)]
    poisson = setup.housing.poisson if conversion.poisson is None else conversion.poisson
    return replace(
        setup,
        housing=replace(setup.housing, poisson=poisson),
        rosettes=tuple(replace(one, kind=conversion.rosette_kind or one.kind) for one in rosettes),
        hot_spots=tuple(one for one in layouts.values() if isinstance(one, HotSpot)),
    ).points


def _overridden(own: ChannelCalibration, conversion: Conversion) -> ChannelCalibration:
    """Return a channel's calibration with the values that the user gave in its place."""
    gauge, static_kn = own.gauge, conversion.static_load_kn
    if gauge:
        gauge = replace(
            gauge,
            hot_spot_factor=gauge.hot_spot_factor * (conversion.factor or 1),
            modulus_mpa=conversion.modulus_mpa or gauge.modulus_mpa,
            coefficient_mpa_per_kn=gauge.coefficient_mpa_per_kn
            or conversion.coefficient_mpa_per_kn,
        )
    return replace(
        own, gauge=gauge, static_load_kn=own.static_load_kn if static_kn is None else static_kn
    )

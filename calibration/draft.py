"""A calibration under way.

It holds only what was stated and raw readings. All else is derived from them, so any step can be
done again without spoiling the others.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.housing import GaugeSetup, Setup
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.readings import Reading
from axlegauge.calibration.sensors import LoadCell
from axlegauge.calibration.shunts import ClippedOn, Shunt, ShuntCheck, check_shunt, is_shunted
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.front_end import FrontEnd

_MOST_POINTS = 200
# No housing is calibrated at this many times its rated load: the unit is wrong.
_ABSURD_LOAD = 10


@dataclass(frozen=True, kw_only=True)
class Draft:
    """What has been stated and read so far. Each `with_` method returns the draft after one step.

    All its dicts are keyed by channel. `skipped_shunts` holds the reason for skipping each.
    `clipped_on` is a shunt by hand that is half done.
    """

    front_ends: dict[str, FrontEnd]
    setup: Setup | None = None
    static_load_kn: float = 0.0
    zeros: dict[str, Reading] = field(default_factory=dict)
    shunts: dict[str, Shunt] = field(default_factory=dict)
    skipped_shunts: dict[str, str] = field(default_factory=dict)
    clipped_on: ClippedOn | None = None
    reference: LoadReference | None = None
    points: tuple[Point, ...] = ()

    def stated(self) -> Setup:
        """Return the setup, or refuse if the housing has not been described yet."""
        if not self.setup:
            raise InputError("Describe the housing and its gauges first.")
        return self.setup

    @property
    def is_zeroed(self) -> bool:
        return self.setup is not None and self.setup.sensors.keys() <= self.zeros.keys()

    def require_zeroed(self) -> None:
        self.stated()
        if not self.is_zeroed:
            raise InputError("Take the zero first.")

    def shunt_checks(self) -> list[ShuntCheck]:
        """Return how each channel's shunt stands: sound, refused, skipped or still to read."""
        checks = []
        for name, sensor in self.stated().sensors.items():
            if self.clipped_on and self.clipped_on.name == name:
                detail = f"Take the resistor off {name}, and read it again."
                check = ShuntCheck(name=name, status="missing", detail=detail)
            elif shunt := self.shunts.get(name):
                check = check_shunt(name, shunt, sensor.resistance_ohm, self.front_ends[name])
                if check.status == "ok" and is_shunted(shunt, self.zeros[name].counts):
                    detail = f"The zero of {name} was taken with a shunt on. Take the zero again."
                    check = ShuntCheck(name=name, status="refused", detail=detail)
            elif reason := self.skipped_shunts.get(name):
                check = ShuntCheck(name=name, status="skipped", detail=f"Skipped: {reason}")
            else:
                detail = f"Read the shunt of {name}, or skip it."
                check = ShuntCheck(name=name, status="missing", detail=detail)
            checks.append(check)
        return checks

    def shunt_problem(self) -> str | None:
        """Return what keeps the shunt step from being done, if anything."""
        unsettled = (c for c in self.shunt_checks() if c.status in ("refused", "missing"))
        return next((check.detail for check in unsettled), None)

    def channels(self) -> list[ChannelCalibration]:
        """Return each channel's calibration as it stands, without the static load added yet."""
        self.require_zeroed()
        setup = self.stated()
        sound = {check.name for check in self.shunt_checks() if check.status == "ok"}
        channels = []
        for name, sensor in setup.sensors.items():
            gauge, cell = None, None
            if isinstance(sensor, GaugeSetup):
                gauge = sensor.on(setup.housing)
            else:
                cell = LoadCell(**{k: v for k, v in vars(sensor).items() if k != "name"})
            channels.append(
                ChannelCalibration(
                    name=name,
                    front_end=self.front_ends[name],
                    gauge=gauge,
                    load_cell=cell,
                    zero=self.zeros[name],
                    shunt=self.shunts[name] if name in sound else None,
                )
            )
        return channels

    def axle_loads_kn(self, points: Sequence[Point]) -> Samples:
        """Return the load on the whole axle at each point.

        A typed value includes the static load. A load cell gives only the change since the zero.
        """
        if not (reference := self.reference):  # then there are no points
            return np.empty(0)
        if not reference.load_cell:
            values: Samples = np.array([point.value for point in points], np.float64)
            return values * reference.axle_kn_per_unit
        cell = next(one for one in self.channels() if one.name == reference.load_cell)
        cell_kn = cell.derive("load", np.array([p.readings[cell.name].counts for p in points]))
        return self.static_load_kn + cell_kn * reference.axle_kn_per_unit

    def require_plausible(self, axle_load_kn: float) -> None:
        """Refuse a load that is far beyond the rated one."""
        rated_kn = self.stated().housing.rated_load_kn
        if not abs(axle_load_kn) <= _ABSURD_LOAD * rated_kn:
            raise InputError(
                f"That is {axle_load_kn:.0f} kN on an axle rated for {rated_kn:g} kN. "
                "Check the value and its unit.",
                code="implausible-value",
            )

    def with_setup(self, setup: Setup, keep_readings: bool | None = None) -> "Draft":
        """Return it with the housing described anew, and the readings kept where they still apply.

        Under another name or serial number, `keep_readings` must say if it is the same housing.
        """
        if keep_readings is False:
            return Draft(front_ends=self.front_ends).with_setup(setup)
        if (
            self.zeros
            and not keep_readings
            and setup.housing.identity != self.stated().housing.identity
        ):
            raise InputError(
                f"The readings so far are of {self.stated().housing.name}. Say with ",
                Field("keep_readings"),
                " whether this is the same housing.",
            )
        for name in setup.sensors:
            if name not in self.front_ends:
                listed = ", ".join(self.front_ends)
                raise InputError(f"There is no channel {name!r}. The channels are: {listed}.")
        if clash := next((r.name for r in setup.layouts if r.name in self.front_ends), None):
            raise InputError(f"{clash} is the name of a channel. Give the point another.")
        reference = self.reference
        for point in self.points:
            if added := setup.sensors.keys() - point.readings.keys():
                raise InputError(
                    f"The load steps lack {min(added)}. Clear the points, then add it."
                )
        if reference and reference.load_cell not in (None, *(c.name for c in setup.load_cells)):
            if self.points:
                raise InputError(f"The points rest on {reference.load_cell}. Clear them first.")
            reference = None
        on = self.clipped_on if self.clipped_on and self.clipped_on.name in setup.sensors else None
        return replace(self, setup=setup, reference=reference, clipped_on=on)

    def with_shunts(self, shunts: Mapping[str, Shunt | str]) -> "Draft":
        """Return it with each of those channels' shunt readings, or its reason for skipping."""
        if self.clipped_on:
            raise InputError(f"Take the resistor off {self.clipped_on.name}, and read it again.")
        merged: dict[str, Shunt | str] = {**self.shunts, **self.skipped_shunts, **shunts}
        return replace(
            self,
            shunts={name: one for name, one in merged.items() if isinstance(one, Shunt)},
            skipped_shunts={name: one for name, one in merged.items() if isinstance(one, str)},
        )

    def with_clipped_on(self, clipped_on: ClippedOn) -> "Draft":
        """Return it with the first half of a shunt by hand.

        The channel's earlier shunt goes, so that no later step is taken with the resistor on.
        """
        if self.clipped_on and self.clipped_on.name != clipped_on.name:
            raise InputError(f"Take the resistor off {self.clipped_on.name} first.")
        shunts = {name: one for name, one in self.shunts.items() if name != clipped_on.name}
        return replace(self, shunts=shunts, clipped_on=clipped_on)

    def with_resistor_off(self, reading: Reading) -> "Draft":
        """Return it with the shunt by hand completed by this reading."""
        on = self.clipped_on
        assert on is not None
        return replace(self, clipped_on=None).with_shunts({on.name: on.taken_off(reading)})

    def with_reference(self, reference: LoadReference) -> "Draft":
        if reference.load_cell not in (None, *(cell.name for cell in self.stated().load_cells)):
            raise InputError(f"{reference.load_cell!r} is not described as a load cell.")
        old = self.reference
        if (
            old
            and self.points
            and replace(reference, tolerance_percent=old.tolerance_percent) != old
        ):
            raise InputError("That would change the load of every point. Clear the points first.")
        return replace(self, reference=reference)

    def require_ready_for(self, value: float | None) -> None:
        """Refuse a point before the time is spent to read it."""
        self.require_zeroed()
        if problem := self.shunt_problem():
            raise InputError(problem)
        if not (reference := self.reference):
            raise InputError("Say first how the load is measured.")
        if value is None and reference.unit:
            raise InputError(f"Give the point's value in {reference.unit}.")
        if value is not None and reference.load_cell:
            raise InputError(f"The load is read from {reference.load_cell}, so give no value.")
        self.require_plausible((value or 0) * reference.axle_kn_per_unit)
        if len(self.points) >= _MOST_POINTS:
            raise InputError(f"A calibration holds at most {_MOST_POINTS} points.")

    def with_point(self, point: Point) -> "Draft":
        (load_kn,) = self.axle_loads_kn([point])
        if point.value is None and load_kn < -0.05 * self.stated().housing.rated_load_kn:
            raise InputError(
                f"The load cell gives {load_kn:.0f} kN on the axle. If the jack is pushing, "
                "turn round the sign of the cell's sensitivity."
            )
        return replace(self, points=(*self.points, point))

    def with_left_out(self, number: int, reason: str | None) -> "Draft":
        """Return it with that point, from 1, left out; or with no reason, taken back in."""
        if not 1 <= number <= len(self.points):
            raise InputError(f"There is no point {number} among these {len(self.points)}.")
        points = list(self.points)
        points[number - 1] = replace(points[number - 1], left_out=reason)
        return replace(self, points=tuple(points))

    def on_wiring(self, front_ends: Mapping[str, FrontEnd]) -> "Draft":
        """Return it as it stands under this wiring.

        Counts mean nothing through another front end, so a new wiring voids all readings.
        """
        if front_ends == self.front_ends:
            return self
        fits = self.setup is not None and self.setup.sensors.keys() <= front_ends.keys()
        return Draft(front_ends=dict(front_ends), setup=self.setup if fits else None)

"""What the technician states: the housing, and what is wired to each channel."""

from dataclasses import dataclass
from typing import Literal

from axlegauge.calibration.bridges import Bridge, BridgeKind, require_poisson
from axlegauge.calibration.points import HotSpot
from axlegauge.calibration.rosettes import Rosette
from axlegauge.calibration.sensors import (
    STEEL_MODULUS_MPA,
    USUAL_STATIC_LOAD,
    Gauge,
    LoadCell,
    require_modulus,
    require_possible,
)
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.fatigue.curves.materials import folded
from axlegauge.signals.errors import InputError, require_between, require_text


@dataclass(frozen=True, kw_only=True)
class Housing:
    """The axle housing that is calibrated.

    `material` names its S-N curve. With none, every life carries a warning.
    `required_life_km` is the target of each of its records.
    """

    name: str
    serial: str = ""
    rated_load_kn: float
    material: str | None = None
    modulus_mpa: float = STEEL_MODULUS_MPA
    poisson: float = 0.3
    yield_mpa: float
    mount: Literal["bench", "vehicle"] = "bench"
    required_life_km: float | None = None

    def __post_init__(self) -> None:
        require_text("The housing's name", self.name)
        require_text("The serial number", self.serial, optional=True)
        name = "The rated axle load in kN"
        require_possible(name, self.rated_load_kn, 0.1, 3000, USUAL_STATIC_LOAD, "rated_load")
        require_modulus(self.modulus_mpa)
        require_poisson(self.poisson)
        require_between("The yield strength in MPa", self.yield_mpa, 20, 3000)
        if self.material is not None:
            require_text("The material's name", self.material)
        if (life_km := self.required_life_km) is not None:
            require_between("The required life in km", life_km, 1, 1e9, field="required_life_km")

    @property
    def identity(self) -> str:
        """Its serial number or else its name. Two calibrations of one housing agree in this."""
        return folded(self.serial.strip() or self.name)


@dataclass(frozen=True, kw_only=True)
class GaugeSetup:
    """The gauge on the channel `name`.

    `coefficient_mpa_per_kn` is a typed one, as from an FE model: the stress at the gauge for each
    kN on the axle. Load steps outrank it. `material` names an S-N curve in place of the housing's,
    such as a weld class, and `thickness_mm` is the wall at that weld.
    """

    name: str
    position: str = ""
    bridge: BridgeKind
    gauge_factor: float
    gauge_factor_tolerance_percent: float = 1.0
    resistance_ohm: float
    lead_ohm: float = 0.0
    hot_spot_factor: float = 1.0
    coefficient_mpa_per_kn: float | None = None
    material: str | None = None
    thickness_mm: float | None = None

    def __post_init__(self) -> None:
        require_text("The gauge's position", self.position, optional=True)
        tolerance = self.gauge_factor_tolerance_percent
        require_between("The gauge factor's tolerance in %", tolerance, 0, 20)

    def on(self, housing: Housing) -> Gauge:
        """Return the gauge with that housing's modulus and Poisson's ratio."""
        return Gauge(
            bridge=Bridge(
                kind=self.bridge,
                gauge_factor=self.gauge_factor,
                resistance_ohm=self.resistance_ohm,
                lead_ohm=self.lead_ohm,
                poisson=housing.poisson,
            ),
            modulus_mpa=housing.modulus_mpa,
            coefficient_mpa_per_kn=self.coefficient_mpa_per_kn,
            hot_spot_factor=self.hot_spot_factor,
        )


@dataclass(frozen=True, kw_only=True)
class LoadCellSetup(LoadCell):
    """The load cell on the channel `name`. A negative sensitivity turns its sign round."""

    name: str


@dataclass(frozen=True, kw_only=True)
class Setup:
    """The housing and all its sensors. A channel that is not listed stays uncalibrated."""

    housing: Housing
    gauges: tuple[GaugeSetup, ...]
    load_cells: tuple[LoadCellSetup, ...] = ()
    rosettes: tuple[Rosette, ...] = ()
    hot_spots: tuple[HotSpot, ...] = ()

    def __post_init__(self) -> None:
        if not self.gauges:
            raise InputError("At least one channel must have a gauge.")
        for gauge in self.gauges:
            try:
                gauge.on(self.housing)
            except InputError as error:
                raise error.within(f"{gauge.name}: ") from error
        within = [name for layout in self.layouts for name in layout.channels]
        names = [one.name for kind in (self.gauges, self.load_cells, self.layouts) for one in kind]
        for listed in (within, names):
            if twice := next((name for name in listed if listed.count(name) > 1), None):
                raise InputError(f"{twice} is given twice.")
        for layout in self.layouts:
            self._check_gauges_of(layout)
        for name, material in self.materials.items():
            require_text(f"The name of the material at {name}", material, field="material")
        for name, wall_mm in self.thicknesses_mm.items():
            require_between(f"The thickness in mm at {name}", wall_mm, 0.5, 500, field="thickness")

    @property
    def layouts(self) -> tuple[Rosette | HotSpot, ...]:
        """The groups of gauges that are each rated as one point."""
        return (*self.rosettes, *self.hot_spots)

    @property
    def points(self) -> list[DerivedPoint]:
        """The `layouts` as weighted sums of their gauges."""
        return [layout.point(self.housing.poisson) for layout in self.layouts]

    @property
    def materials(self) -> dict[str, str]:
        """The material of each gauge or point that has one of its own."""
        return {one.name: one.material for one in self._places if one.material is not None}

    @property
    def thicknesses_mm(self) -> dict[str, float]:
        """The wall at each gauge or point where it is stated."""
        return {one.name: one.thickness_mm for one in self._places if one.thickness_mm is not None}

    @property
    def _places(self) -> tuple[GaugeSetup | Rosette | HotSpot, ...]:
        return (*self.gauges, *self.layouts)

    @property
    def sensors(self) -> dict[str, GaugeSetup | LoadCellSetup]:
        """The gauges and the load cells, by channel."""
        return {gauge.name: gauge for gauge in self.gauges} | {c.name: c for c in self.load_cells}

    def _check_gauges_of(self, layout: Rosette | HotSpot) -> None:
        own = [gauge for gauge in self.gauges if gauge.name in layout.channels]
        if isinstance(layout, Rosette):
            field = "rosette"
            if len(own) != 3 or any(grid.bridge != "quarter" for grid in own):
                message = f"The rosette {layout.name} needs three gauges in quarter bridges."
                raise InputError(message, field=field)
        else:
            field = "hot_spot"
            if lacking := set(layout.channels) - {gauge.name for gauge in own}:
                message = f"The hot spot {layout.name} needs a gauge on {min(lacking)}."
                raise InputError(message, field=field)
        if len({gauge.hot_spot_factor for gauge in own}) > 1:
            raise InputError(f"Give the gauges of {layout.name} one hot-spot factor.", field=field)

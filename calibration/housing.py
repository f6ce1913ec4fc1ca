"""What the technician states: the housing, and what is wired to each channel."""

from dataclasses import dataclass
from typing import Literal

from axlegauge.calibration.bridges import Bridge, BridgeKind, require_poisson
from axlegauge.calibration.rosettes import Rosette
from axlegauge.calibration.sensors import (
    STEEL_MODULUS_MPA,
    USUAL_STATIC_LOAD,
    Gauge,
    LoadCell,
    require_modulus,
    require_possible,
)
from axlegauge.fatigue.curves.materials import folded
from axlegauge.signals.errors import InputError, require_between, require_text


@dataclass(frozen=True, kw_only=True)
class Housing:
    """The axle housing that is calibrated.

    `material` names its S-N curve. With none, every life carries a warning.
    """

    name: str
    serial: str = ""
    rated_load_kn: float
    material: str | None = None
    modulus_mpa: float = STEEL_MODULUS_MPA
    poisson: float = 0.3
    yield_mpa: float
    mount: Literal["bench", "vehicle"] = "bench"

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

    @property
    def identity(self) -> str:
        """Its serial number or else its name. Two calibrations of one housing agree in this."""
        return folded(self.serial.strip() or self.name)


@dataclass(frozen=True, kw_only=True)
class GaugeSetup:
    """The gauge on the channel `name`.

    `coefficient_mpa_per_kn` is a typed one, as from an FE model: the stress at the gauge for each
    kN on the axle. Load steps outrank it.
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

    def __post_init__(self) -> None:
        if not self.gauges:
            raise InputError("At least one channel must have a gauge.")
        for gauge in self.gauges:
            try:
                gauge.on(self.housing)
            except InputError as error:
                raise error.within(f"{gauge.name}: ") from error
        grids = [name for rosette in self.rosettes for name in rosette.channels]
        names = [one.name for kind in (self.gauges, self.load_cells, self.rosettes) for one in kind]
        for listed in (grids, names):
            if twice := next((name for name in listed if listed.count(name) > 1), None):
                raise InputError(f"{twice} is given twice.")
        for rosette in self.rosettes:
            self._check_grids(rosette)

    @property
    def sensors(self) -> dict[str, GaugeSetup | LoadCellSetup]:
        """The gauges and the load cells, by channel."""
        return {gauge.name: gauge for gauge in self.gauges} | {c.name: c for c in self.load_cells}

    def _check_grids(self, rosette: Rosette) -> None:
        grids = [gauge for gauge in self.gauges if gauge.name in rosette.channels]
        if len(grids) != 3 or any(grid.bridge != "quarter" for grid in grids):
            raise InputError(f"The rosette {rosette.name} needs three gauges in quarter bridges.")
        if len({grid.hot_spot_factor for grid in grids}) > 1:
            raise InputError(f"Give the three gauges of {rosette.name} one hot-spot factor.")

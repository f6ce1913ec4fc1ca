"""The demo: the rig's wiring, its sensors' data sheets, and a station that is ready to record."""

from axlegauge.calibration.bridges import Bridge, BridgeKind
from axlegauge.calibration.sensors import Gauge, LoadCell
from axlegauge.daq.messages import UseRig
from axlegauge.daq.rig.loads import Hold, Load
from axlegauge.daq.station import Station
from axlegauge.daq.wiring import ADDRESSES, ChannelWiring, ChipWiring, Wiring
from axlegauge.daq.zeroing import Sensor
from axlegauge.records.store import Store
from axlegauge.signals.front_end import FrontEnd


def _gauge(name: str, kind: BridgeKind, coefficient_mpa_per_kn: float) -> Sensor:
    bridge = Bridge(kind=kind, gauge_factor=2.1, resistance_ohm=350, lead_ohm=1.2)
    return Sensor(
        name=name, gauge=Gauge(bridge=bridge, coefficient_mpa_per_kn=coefficient_mpa_per_kn)
    )


SENSORS = (
    _gauge("spring_seat", "quarter", 0.8),
    _gauge("banjo", "half-poisson", 0.55),
    _gauge("spindle", "full-bending", 0.35),
    Sensor(name="load_cell", load_cell=LoadCell(capacity_kn=600, sensitivity_mv_per_v=2)),
)

WIRING = Wiring(
    lamp_pin=26,
    chips=tuple(
        ChipWiring(
            address=address,
            ready_pin=ready_pin,
            channels=(
                ChannelWiring(
                    name=sensor.name,
                    shunt_pin=shunt_pin,
                    shunt_ohm=100e3,
                    front_end=FrontEnd(
                        address=address,
                        inputs="A0-A1",
                        range_v=1.024,
                        amplifier_gain=101.0,
                        excitation_v=2.5,
                    ),
                ),
            ),
        )
        for sensor, address, ready_pin, shunt_pin in zip(
            SENSORS, ADDRESSES, (17, 27, 22, 23), (12, 13, 16, 20), strict=True
        )
    ),
)


def start_demo(store: Store, load: Load) -> Station:
    """On a new store the rig is first zeroed and shunted, as real gauges would be."""
    if store.latest_calibration(simulated=True):
        return Station(store, UseRig(WIRING, load))
    station = Station(store, UseRig(WIRING, Hold(0)))
    try:
        station.calibrate("Simulated rig", SENSORS, static_load_kn=0)
        station.load_rig(load)
    except BaseException:
        station.close()
        raise
    return station

"""The demo: the rig's wiring, its sensors' data sheets, and a station that is ready to record."""

from dataclasses import replace

import numpy as np

from axlegauge.calibration.bridges import BridgeKind
from axlegauge.calibration.calibration import finish
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import GaugeSetup, Housing, LoadCellSetup, Setup
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.rosettes import Rosette
from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.wiring import ADDRESSES, ChannelWiring, ChipWiring, Wiring
from axlegauge.daq.rig.loads import Hold, Load, Replay
from axlegauge.daq.sampling.messages import UseRig
from axlegauge.daq.station.probe import Probe
from axlegauge.daq.station.station import Station
from axlegauge.design.profile import make_road
from axlegauge.design.ride import simulate
from axlegauge.records.db.store import Store
from axlegauge.signals.front_end import FrontEnd


def _gauge(name: str, position: str, bridge: BridgeKind, mpa_per_kn: float) -> GaugeSetup:
    return GaugeSetup(
        name=name,
        position=position,
        bridge=bridge,
        gauge_factor=2.1,
        resistance_ohm=350,
        lead_ohm=1.2,
        coefficient_mpa_per_kn=mpa_per_kn,
    )


SETUP = Setup(
    housing=Housing(
        name="Simulated housing",
        serial="SIM-1",
        rated_load_kn=160,
        material="10khsnd-housing",
        yield_mpa=390,
    ),
    gauges=(
        _gauge("spring_seat", "Underside, at the spring seat", "quarter", 0.8),
        _gauge("banjo", "Underside of the banjo", "half-poisson", 0.55),
        _gauge("spindle", "Root of the spindle", "full-bending", 0.35),
    ),
    load_cells=(LoadCellSetup(name="load_cell", capacity_kn=600, sensitivity_mv_per_v=2),),
)

ROSETTE_SETUP = replace(
    SETUP,
    housing=replace(SETUP.housing, serial="SIM-2"),
    gauges=(
        _gauge("grid_0", "At the spring seat, along the axle", "quarter", 0.535),
        _gauge("grid_45", "At the spring seat, at 45°", "quarter", 0.773),
        _gauge("grid_90", "At the spring seat, across the axle", "quarter", -0.115),
    ),
    rosettes=(Rosette(name="rosette", kind="0-45-90", channels=("grid_0", "grid_45", "grid_90")),),
)


def wiring_for(setup: Setup) -> Wiring:
    """Return the rig's wiring for a setup of four sensors, each on a chip of its own."""
    chips = []
    pins = zip(setup.sensors, ADDRESSES, (17, 27, 22, 23), (12, 13, 16, 20), strict=True)
    for name, address, ready_pin, shunt_pin in pins:
        front_end = FrontEnd(
            address=address, inputs="A0-A1", range_v=1.024, amplifier_gain=101.0, excitation_v=2.5
        )
        channel = ChannelWiring(
            name=name, shunt_pin=shunt_pin, shunt_ohm=100e3, front_end=front_end
        )
        chips.append(ChipWiring(address=address, ready_pin=ready_pin, channels=(channel,)))
    return Wiring(lamp_pin=26, button_pin=6, alarm_pin=5, chips=tuple(chips))


WIRING = wiring_for(SETUP)


def road(seed: int = 0) -> Replay:
    """Return the load on a typical truck's last axle, driven hard on broken dirt for 4 minutes."""
    ride = simulate(make_road("E", length_km=2.5, seed=seed), 38.5)
    # It is played in a loop, so it begins and ends as the load rises through its mean.
    rises = np.flatnonzero(np.diff(np.sign(ride.load_kn - ride.load_kn.mean())) > 0)
    return Replay(ride.load_kn[rises[0] : rises[-1]].tolist(), ride.summary.rate_hz, seed)


def start_demo(store: Store, load: Load, setup: Setup = SETUP) -> Station:
    """Start a station on the rig.

    Gauges with no calibration are first zeroed, shunted and loaded, as real ones would be.
    """
    wiring, latest = wiring_for(setup), store.calibrations.latest(simulated=True)
    if latest and any(gauge.name in wiring.front_ends for gauge in latest.setup.gauges):
        return Station(store, UseRig(wiring, load))
    station = Station(store, UseRig(wiring, Hold(0)))
    try:
        with station.job():
            draft = _calibrate(station, setup)
        station.use(store.calibrations.save(finish(draft, None, simulated=True)))
        assert station.rig
        station.rig.apply(load)
    except BaseException:
        station.close()
        raise
    return station


def _calibrate(station: Station, setup: Setup) -> Draft:
    """Take the wizard's steps, with short readings so that the demo starts soon."""
    assert station.rig
    clock = SystemClock()
    probe = Probe(station.wiring, station.monitor, clock, station.sampler.send, reading_s=0.2)
    shunts = probe.read_relay_shunts(setup.sensors)
    draft = Draft(
        front_ends=station.wiring.front_ends,
        setup=setup,
        zeros={name: shunt.before for name, shunt in shunts.items()},
        shunts=shunts,
        reference=LoadReference(on="whole-axle", load_cell="load_cell", tolerance_percent=0.5),
    )
    for load_kn in (0, 80, 160, 80, 0):
        station.rig.apply(Hold(load_kn))
        clock.sleep(0.05)
        draft = draft.with_point(Point(value=None, readings=probe.read(setup.sensors, draft.zeros)))
    return draft

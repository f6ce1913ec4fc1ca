from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.calibration import Bridge
from axlegauge.calibration.bridges import shunt_ratio
from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.readings import Reading
from axlegauge.calibration.sensors import Gauge, LoadCell
from axlegauge.calibration.shunts import Shunt
from axlegauge.daq.rig.circuit import Circuit
from axlegauge.signals import InputError
from axlegauge.signals.front_end import FrontEnd

MV_PER_V_AT_1000_UE = {
    "quarter": -0.49950,
    "half-poisson": -0.649545,
    "half-bending": -1,
    "full-bending": -2,
    "full-bending-poisson": -1.3,
    "full-axial-poisson": -1.299091,
}
kinds = st.sampled_from(list(MV_PER_V_AT_1000_UE))
FRONT_END = FrontEnd(
    address=0x48, inputs="A0-A1", range_v=1.024, amplifier_gain=101, excitation_v=2.5
)
QUARTER = Bridge(kind="quarter", gauge_factor=2, resistance_ohm=350)


def counts_at(ratio, gain=1.0):
    return np.asarray(ratio) * 2.5 * 101 * gain / 1.024 * 32768 + 700


def reading(counts):
    return Reading(counts=float(counts), noise_counts=3, samples=800)


def shunted(counts):
    return Shunt(method="relay", resistance_ohm=100e3, before=reading(700), reading=reading(counts))


def calibrated(**fields):
    return ChannelCalibration(name="a", front_end=FRONT_END, zero=reading(700), **fields)


@pytest.mark.parametrize(("kind", "mv_per_v"), MV_PER_V_AT_1000_UE.items())
def test_the_reference_output_of_each_bridge(kind, mv_per_v):
    assert replace(QUARTER, kind=kind).strain_ue(mv_per_v / 1000) == pytest.approx(1000, abs=0.002)
    assert Circuit(kind, gauge_factor=2).ratio(1e-3) * 1000 == pytest.approx(mv_per_v, abs=1e-6)


@given(kinds, st.floats(-3000, 3000), st.floats(0, 10), st.sampled_from([120, 350]))
def test_the_formulae_invert_a_resistor_network_with_leads(kind, strain_ue, lead_ohm, ohm):
    circuit = Circuit(kind, gauge_factor=2.1, resistance_ohm=ohm, lead_ohm=lead_ohm)
    bridge = Bridge(kind=kind, gauge_factor=2.1, resistance_ohm=ohm, lead_ohm=lead_ohm)
    measured = bridge.strain_ue(circuit.ratio(strain_ue / 1e6) - circuit.ratio(0))
    assert measured == pytest.approx(strain_ue, rel=5e-4, abs=1e-6)


def test_the_reference_shunt():
    assert shunt_ratio(350, 100e3) * 2500 == pytest.approx(2.18368, abs=1e-5)
    assert QUARTER.strain_ue(shunt_ratio(350, 100e3)) == pytest.approx(-1743.9, abs=0.05)


@given(kinds, st.floats(0.96, 1.04), st.sampled_from([1, -1]))
def test_a_shunt_corrects_gain_polarity_and_leads_once(kind, gain, polarity):
    circuit, gain = Circuit(kind, gauge_factor=2, lead_ohm=6), gain * polarity
    channel = calibrated(
        gauge=Gauge(bridge=replace(QUARTER, kind=kind, lead_ohm=6)),
        shunt=shunted(counts_at(circuit.ratio(0, 100e3), gain)),
    )
    assert channel.derive("stress", counts_at(circuit.ratio(1e-3), gain)) == pytest.approx(
        210, rel=5e-4
    )


def test_a_shunt_that_moves_the_wrong_amount_is_refused():
    step = counts_at(Circuit("quarter", gauge_factor=2, resistance_ohm=120).ratio(0, 100e3))
    with pytest.raises(
        InputError, match=r"0\.30 mV/V under the shunt; 0\.87 was expected\. A 120 Ω"
    ):
        calibrated(gauge=Gauge(bridge=QUARTER), shunt=shunted(step))


def test_a_zero_on_the_wheels_has_the_static_stress_added_back():
    gauge = Gauge(bridge=QUARTER, coefficient_mpa_per_kn=0.8, hot_spot_factor=1.5)
    channel, counts = calibrated(gauge=gauge, static_load_kn=100), counts_at(-0.4995005e-3)
    assert channel.derive("strain", counts) == pytest.approx(1000)
    assert channel.derive("stress", counts) == pytest.approx(1.5 * (210 + 80))
    assert channel.derive("load", counts) == pytest.approx(100 + 210 / 0.8)
    with pytest.raises(InputError, match="hides the static stress"):
        calibrated(gauge=Gauge(bridge=QUARTER), static_load_kn=100)


def test_a_load_cell_gives_load_and_no_stress():
    channel = calibrated(load_cell=LoadCell(capacity_kn=500, sensitivity_mv_per_v=2, lead_ohm=3.5))
    assert channel.derive("load", counts_at(1e-3 / 1.02)) == pytest.approx(250)
    with pytest.raises(InputError, match="load cell"):
        channel.derive("stress", counts_at(0))


def test_a_load_cell_that_was_zeroed_under_a_static_load_has_it_added_back():
    channel = calibrated(
        load_cell=LoadCell(capacity_kn=500, sensitivity_mv_per_v=2), static_load_kn=100
    )
    assert channel.derive("load", counts_at([0, 1e-3, -0.4e-3])) == pytest.approx([100, 350, 0])


def test_a_full_bridge_loses_its_excitation_in_two_leads():
    bridge = replace(QUARTER, kind="full-bending", lead_ohm=3.5)
    assert bridge.strain_ue(-2e-3 * 350 / 357) == pytest.approx(1000)

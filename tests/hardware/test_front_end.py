"""The ngspice models against closed forms, the wiring files and the product's own calibration."""

import math
import re
import shutil
import subprocess

import numpy as np
import pytest

from axlegauge.calibration.bridges import Bridge
from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.readings import Reading
from axlegauge.calibration.sensors import Gauge
from axlegauge.calibration.shunts import Shunt
from axlegauge.daq.devices.wiring_file import read_wiring

from support.patience import PATIENCE_S
from support.shared import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")

ONE, FOUR = "one-channel", "four-channel"
both_builds = pytest.mark.parametrize("build", [ONE, FOUR])

CLOSED = {"relay_ohm": 0.2}
SHUNT_STEP_V = 2.18368e-3  # 2.5 V * 350 / (4 * 100 000 + 2 * 350)
# The resistance before the converter, against its input impedance.
LOADING = {ONE: 1 / (1 + 2350 / 710e3), FOUR: 1 / (1 + 2000 / 2.4e6 + 1000 / 3e6)}


def simulate(build, commands, rewire=None, **parameters):
    """The values that `commands` print. `rewire` gives new lines for parts, by their names."""
    deck = (ROOT / f"hardware/{build}.cir").read_text()
    lines = {f".param {name}": f".param {name} = {value}" for name, value in parameters.items()}
    for start, line in (lines | (rewire or {})).items():
        deck, found = re.subn(rf"(?m)^{re.escape(start)} .*", line, deck)
        assert found == 1, start
    deck += "\n".join([".control", "set numdgt=12", *commands, "quit", ".endc", ".end", ""])
    done = subprocess.run(
        ["ngspice", "-b", "-n"],
        input=deck,
        text=True,
        capture_output=True,
        timeout=PATIENCE_S,
        check=True,
    )
    printed = re.findall(r"(?m)^\S+ = (\S+)$", done.stdout)
    assert printed, done.stderr
    return [float(value) for value in printed]


def volts(build, nodes="a0,a1", rewire=None, **parameters):
    (value,) = simulate(build, ["op", f"print v({nodes})"], rewire, **parameters)
    return value


def step(build, change, **rest):
    return volts(build, **rest, **change) - volts(build, **rest)


def response(build, *frequencies_hz):
    """The gain at each frequency over that at 0 Hz."""
    commands = []
    for hz in (0.001, *frequencies_hz):
        commands += [f"ac lin 1 {hz} {hz}", "print vm(a0,a1)"]
    still, *moving = simulate(build, commands)
    return np.array(moving) / still


def front_ends(build):
    return list(read_wiring(ROOT / f"hardware/{build}.toml").front_ends.values())


def quarter_bridge_ratio(strain_ue):
    return 1 / (2 + 2e-6 * strain_ue) - 1 / 2


def strain_by_the_product(build, strain_ue, **circuit):
    """Zero, shunt and read the model, as the wizard would."""
    front_end = front_ends(build)[0]

    def read(**state):
        counts = volts(build, **circuit, **state) / front_end.range_v * 32768
        return Reading(counts=counts, noise_counts=1, samples=860)

    zero = read()
    channel = ChannelCalibration(
        name="gauge",
        front_end=front_end,
        gauge=Gauge(bridge=Bridge(kind="quarter", gauge_factor=2, resistance_ohm=350)),
        zero=zero,
        shunt=Shunt(method="relay", resistance_ohm=100e3, before=zero, reading=read(**CLOSED)),
    )
    return channel.derive("strain", np.array([read(strain_ue=strain_ue).counts]))[0]


@both_builds
def test_the_gain_is_the_wiring_files_less_the_converters_loading(build):
    moved_v = step(build, {"strain_ue": 1000})
    for front_end in front_ends(build):
        nominal_v = -0.49950e-3 * front_end.excitation_v * front_end.amplifier_gain
        assert moved_v == pytest.approx(nominal_v * LOADING[build], rel=1e-4)


@both_builds
@pytest.mark.parametrize("gauge", [{}, {"Rlead_ep": ""}], ids=["connected", "unplugged"])
def test_the_regulator_has_the_supply_and_the_load_for_which_it_is_specified(build, gauge, table):
    """The TPS736's accuracy holds from 0.5 V above its output, and from 10 to 400 mA."""
    parts = table(f"{build}.md", "part", "value")
    assert [value for _, value, note in parts if "regulator]" in note] == ["TPS73625"]
    commands = ["op", "print v(vdd,ep)", "print i(Vload)"]
    headroom_v, load_a = simulate(build, commands, gauge, supply_v=3.1, excitation_v=2.525)
    assert headroom_v >= 0.5
    assert 0.010 <= load_a <= 0.4


def test_the_shunt_raises_the_bridge_by_the_check_value():
    assert step(FOUR, CLOSED, nodes="sp,sn") == pytest.approx(SHUNT_STEP_V, rel=5e-5)


@pytest.mark.parametrize(("build", "gain"), [(ONE, 1), (FOUR, 101)])
def test_the_shunt_step_reaches_the_converter(build, gain):
    assert step(build, CLOSED) == pytest.approx(SHUNT_STEP_V * gain * LOADING[build], rel=1e-4)


@both_builds
@pytest.mark.parametrize("strain_ue", [1000, -1000])
def test_the_product_finds_the_strain_through_long_leads_and_a_low_excitation(build, strain_ue):
    found = strain_by_the_product(build, strain_ue, lead_ohm=5, excitation_v=2.425)
    assert found == pytest.approx(strain_ue, rel=3e-4)


def test_a_shunt_joined_in_the_plug_reads_low_by_four_times_the_leads_share():
    in_plug = {"Rlead_sh1": "Rlead_sh1 sh1 ep 1m", "Rlead_sh2": "Rlead_sh2 sh2 sp 1m"}
    found = strain_by_the_product(FOUR, 1000, lead_ohm=1, rewire=in_plug)
    assert found == pytest.approx(1000 / (1 + 4 / 350), rel=3e-4)


def test_a_link_left_in_costs_a_full_bridge_a_quarter_and_the_shunt_does_not_show_it():
    stretched, squeezed = (f"{{350 * (1 {sign} 2e-6 * strain_ue)}}" for sign in "+-")
    arms = f"R3 q 0 {squeezed}\nRupper ep sn {squeezed}\nRlower sn 0 {stretched}"
    linked, right = {"R3": arms}, {"R3": arms, "Rlink": ""}
    for change, share in (({"strain_ue": 1000}, 0.75), (CLOSED, 1)):
        expected_v = share * step(FOUR, change, rewire=right)
        assert step(FOUR, change, rewire=linked) == pytest.approx(expected_v, rel=1e-3)


@pytest.mark.parametrize("excitation_v", [2.425, 2.575])
@pytest.mark.parametrize("strain_ue", [8800, -8800])
def test_the_amplifiers_are_linear_beyond_the_converters_range(excitation_v, strain_ue):
    worst = {"excitation_v": excitation_v, "supply_v": 3.1}
    expected_v = quarter_bridge_ratio(strain_ue) * excitation_v * 101 * LOADING[FOUR]
    assert step(FOUR, {"strain_ue": strain_ue}, **worst) == pytest.approx(expected_v, rel=1e-4)
    reached_v = abs(volts(FOUR, strain_ue=strain_ue, **worst))
    assert all(reached_v > front_end.range_v for front_end in front_ends(FOUR))


def test_an_overload_stops_50_mv_above_ground():
    floor_v = volts(FOUR, strain_ue=20_000, excitation_v=2.425, supply_v=3.1)
    assert floor_v == pytest.approx(0.05 - 2.425 / 2, abs=0.003)


@pytest.mark.parametrize(
    ("build", "wire"),
    [(build, wire) for build in (ONE, FOUR) for wire in ("Rlead_ep", "Rlead_sp", "Rlead_q")]
    + [(FOUR, "Rlink")],
)
def test_a_broken_wire_reads_beyond_the_range_and_not_as_a_strain(build, wire):
    assert abs(volts(build, rewire={wire: ""})) > front_ends(build)[0].range_v


def test_the_starters_low_pass_has_one_pole_at_206_hz():
    hz = np.array([30, 206, 800])
    pole_hz = 1 / (2 * math.pi * 2350 * LOADING[ONE] * 330e-9)
    gains = response(ONE, *hz)
    assert gains == pytest.approx(1 / np.hypot(1, hz / pole_hz), rel=1e-3)
    assert gains[1] == pytest.approx(math.sqrt(0.5), rel=3e-3)


def test_the_four_channel_low_pass_has_two_poles_and_its_corner_at_238_hz():
    hz = np.array([30, 238, 800])
    s = 2j * math.pi * hz
    sallen_key = 1 / (1 + s * 2 * 47e3 * 10e-9 + s**2 * 47e3**2 * 22e-9 * 10e-9)
    # The input's RC, the INA333 at this gain, and the converter's RC.
    lesser = (1 + s * 2350 * 10e-9) * (1 + 1j * hz / 3500) * (1 + s * 2000 * 10e-9)
    gains = response(FOUR, *hz)
    assert gains == pytest.approx(abs(sallen_key / lesser), rel=5e-3)
    assert gains[1] == pytest.approx(math.sqrt(0.5), rel=3e-3)


def test_the_error_budget_gives_the_damage_that_the_models_lose(table):
    hz, slope = np.array([10, 20, 30]), 4.336
    for build, rate_hz, *stated in table("errors.md", "build", "samples/s"):
        amplitude = response(build.strip("`"), *hz) * np.sinc(hz / 860)
        off_peak = np.linspace(0, math.pi * hz / float(rate_hz), 1000)
        kept = ((amplitude * np.cos(off_peak)) ** slope).mean(axis=0)
        assert [float(cell) for cell in stated] == pytest.approx(100 * (1 - kept), abs=0.06)

"""Each trap of the Adafruit driver: first that the rig springs it, then that we do not."""

import numpy as np
import pytest
from adafruit_ads1x15.ads1x15 import Mode
from adafruit_ads1x15.ads1115 import ADS1115

from axlegauge.daq.devices.ads1115 import ChipError, Converter
from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.rig.loads import Hold, Replay, Sine
from axlegauge.daq.rig.rig import FastClock, Rig

from support.rig import Run, wiring_of

# 200 kN is 762 µε: -0.398 mV/V, on +0.15 mV/V of imbalance, at 2.5 V and a gain of 103.
AT_200_KN = -1990
both_modes = pytest.mark.parametrize("ready_pin", [17, None], ids=["continuous", "single-shot"])


def bare(wiring, load=None):
    clock = FastClock()
    rig = Rig(wiring, clock, load or Hold(200), 400_000)
    return rig, Bus(rig.hardware.i2c, clock), clock


def test_the_rig_springs_the_traps_on_a_plain_use_of_the_driver():
    _, bus, clock = bare(wiring_of(inputs="A2-A3"))
    driver = ADS1115(bus, gain=4, data_rate=860, mode=Mode.CONTINUOUS)
    driver.read(3)
    clock.sleep(0.01)
    assert abs(driver.read(3)) < 10  # the unconnected A0-A1, not the bridge
    driver.gain = 4
    assert driver.read(3) == 0x06E3  # the configuration

    _, bus, clock = bare(wiring_of())
    driver = ADS1115(bus, gain=4, data_rate=860, mode=Mode.CONTINUOUS)
    driver.read(0)
    clock.sleep(0.01)
    assert driver.get_last_result() == pytest.approx(65536 + AT_200_KN, abs=40)
    assert len({driver.read(0) for _ in range(10)}) <= 2  # ten reads of one or two conversions


@both_modes
@pytest.mark.parametrize("inputs", ["A0-A1", "A0-A3", "A1-A3", "A2-A3"])
def test_the_multiplexer_selects_the_wired_pair(inputs, ready_pin):
    run = Run(wiring_of(inputs=inputs, ready_pin=ready_pin)).settle().run(0.3)
    assert np.median(run.values()) == pytest.approx(AT_200_KN, abs=40)


def test_the_configuration_register_is_never_stored_as_a_sample():
    values = Run().settle().run(1).values()
    assert len(values) > 700
    assert np.abs(values - AT_200_KN).max() < 60


@both_modes
def test_negative_results_keep_their_sign(ready_pin):
    assert Run(wiring_of(ready_pin=ready_pin)).run(1).present().max() < 0


@pytest.mark.parametrize("stall_s", [0.0005, 0.00105, 0.0017, 0.004])
@pytest.mark.parametrize("when", ["before", "during"])
def test_a_late_read_is_a_miss_and_never_a_repeat(stall_s, when):
    # A ramp of 90 counts a conversion, against 3.5 of noise, numbers the conversions.
    run = Run().settle()
    run.rig.apply(Replay([-1500, 2500], rate_hz=1.2))
    port, reads = run.rig.hardware.i2c, 0
    read_bytes = port.read_bytes

    def slow_read(address, number):
        nonlocal reads
        if (reads := reads + 1) % 7 == 0 and when == "during":
            run.clock.sleep(stall_s)
        return read_bytes(address, number)

    port.read_bytes = slow_read
    start_s = run.clock.now()
    while run.clock.now() < start_s + 0.7:
        run.run(0.009)
        run.clock.sleep(stall_s if when == "before" else 0)
    values = run.values()[run.times() > start_s + 0.005]
    at = np.flatnonzero(~np.isnan(values))
    steps = -np.diff(values[at]) / np.diff(at)
    assert len(at) > 250
    assert steps.min() > 0.7 * np.median(steps)
    assert steps.max() < 1.3 * np.median(steps)


def test_a_chip_that_never_finishes_does_not_hang_the_start():
    rig, bus, clock = bare(wiring_of())
    rig.chips[0x48].hung = True
    read_bytes, start_s = rig.hardware.i2c.read_bytes, clock.now()

    def bounded(address, number):
        assert clock.now() < start_s + 1, "still polling"
        return read_bytes(address, number)

    rig.hardware.i2c.read_bytes = bounded
    with pytest.raises(TimeoutError, match="never finished"):
        Converter(bus, wiring_of().chips[0], patience_s=0.05)


def test_a_single_shot_that_never_finishes_is_a_fault_and_the_others_go_on():
    run = Run(wiring_of(2, ready_pin=None)).settle().run(0.2)
    run.chip.hung = True
    run.run(0.3)
    run.chip.hung = False
    assert run.run(1).faults() == [None, "hung", None]
    assert np.isnan(run.values("banjo")).mean() < 0.02


@both_modes
@pytest.mark.parametrize("transfers", range(1, 9))
def test_a_brown_out_is_recorded_as_a_gap(ready_pin, transfers):
    # It strikes just before a read, which is when the zero would get in.
    run = Run(wiring_of(ready_pin=ready_pin)).settle().run(0.25)
    port, left = run.rig.hardware.i2c, transfers
    read_bytes = port.read_bytes

    def read_after_brown_out(address, number):
        nonlocal left
        if (left := left - 1) == 0:
            run.chip.brown_out(run.clock.now())
        return read_bytes(address, number)

    port.read_bytes = read_after_brown_out
    run.run(1.5)
    assert run.faults() == [None, "reset", None]
    assert np.abs(run.present() - AT_200_KN).max() < 60
    assert 0.45 < np.isnan(run.values()).sum() * run.blocks()[-1].period_s < 1.1


def test_a_chip_left_running_slowly_by_an_earlier_program_is_taken_over():
    def leave_running(run):
        run.chip.write(bytes([1, 0x00, 0x03]), run.clock.now())  # A0-A1, 8/s, continuous

    run = Run(wiring_of(inputs="A2-A3"), prepare=leave_running).run(1.2)
    assert run.faults() == ["starting", None]
    assert np.abs(run.present() - AT_200_KN).max() < 60


def test_the_bus_carries_exactly_these_bytes():
    rig, bus, _ = bare(wiring_of(inputs="A2-A3"))
    port, written = rig.hardware.i2c, []
    write_bytes = port.write_bytes
    port.write_bytes = lambda address, data: (
        written.append((address, data.hex())),
        write_bytes(address, data),
    )[1]
    chip = Converter(bus, wiring_of(inputs="A2-A3").chips[0], patience_s=1)
    registers = [data for _, data in written if len(data) == 6]
    # Thresholds for RDY, first. Last: A2-A3, ±1.024 V, continuous, 860/s, a pulse each time.
    assert (registers[:2], registers[-1]) == (["020000", "038000"], "0136e0")
    written.clear()
    for _ in range(3):
        chip.latest()
    assert written == [(0x48, "00")]  # one pointer write, and then only fast reads
    rig.chips[0x48].brown_out(rig.hardware.clock.now())
    with pytest.raises(ChipError, match="brown-out"):
        chip.verify()


@both_modes
def test_a_loose_wire_costs_that_chip_alone_and_it_resumes(ready_pin):
    run = Run(wiring_of(2, ready_pin=None) if ready_pin is None else wiring_of(2)).settle()
    run.run(0.25).chip.plugged_in = False
    run.run(1.2)
    assert "0x48" in [b.fault.detail for b in run.bursts if b.fault][-1]
    run.chip.brown_out(run.clock.now())
    run.chip.plugged_in = True
    run.run(1.2)
    assert run.faults() == [None, "bus", None]
    assert run.faults("banjo") == [None]
    assert np.isnan(run.values("banjo")).mean() < 0.01
    assert np.diff(run.times()).min() > 0


@pytest.mark.parametrize(("ready_pin", "kind"), [(17, "wrong-rate"), (None, "wrong-chip")])
def test_an_ads1015_in_disguise_is_named(ready_pin, kind):
    run = Run(
        wiring_of(ready_pin=ready_pin),
        Sine(0, 300, 5),
        prepare=lambda run: setattr(run.chip, "is_ads1015", True),
    )
    run.settle().run(1)
    assert run.faults() == [kind]
    assert "ADS1015" in run.bursts[-1].fault.detail
    assert len(run.present()) == 0


def test_a_bus_too_slow_for_four_chips_is_refused_with_the_remedy():
    with pytest.raises(HardwareError, match=r"100 kHz.*i2c_arm_baudrate=400000"):
        Run(wiring_of(4), bus_hz=100_000)
    assert not np.isnan(Run(wiring_of(1), bus_hz=100_000).settle().run(0.5).values()).all()


def test_a_bus_with_no_chip_is_refused():
    with pytest.raises(HardwareError, match=r"No ADS1115.*0x48.*nothing answers"):
        Run(prepare=lambda run: setattr(run.chip, "plugged_in", False))

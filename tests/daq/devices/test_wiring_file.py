import re

import pytest

from axlegauge.daq.devices.wiring_file import read_wiring
from axlegauge.daq.station.demo import WIRING
from axlegauge.signals import InputError

from support.rig import Run
from support.shared import ROOT

FOUR = (ROOT / "hardware/four-channel.toml").read_text()


def test_the_four_channel_example_is_the_rigs_wiring():
    assert read_wiring(ROOT / "hardware/four-channel.toml") == WIRING


def test_the_one_channel_example_samples():
    run = Run(read_wiring(ROOT / "hardware/one-channel.toml"), bus_hz=100_000).settle().run(1)
    assert len(run.present()) > 250


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_reads_the_same(tmp_path, encoding):
    (tmp_path / "w.toml").write_bytes(FOUR.replace("\n", "\r\n").encode(encoding))
    assert read_wiring(tmp_path / "w.toml") == WIRING


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("excitation_v = 2.5", "", "excitation_v is missing"),
        ("excitation_v = 2.5", 'excitation_v = "2.5"', "excitation_v must be a number"),
        ("excitation_v = 2.5", "excitation_v = nan", "excitation_v must be a number"),
        ("excitation_v = 2.5", "excitation_v = 2,5", "The line is: 'excitation_v = 2,5'"),
        ("ready_pin = 27", "redy_pin = 27", "chip[2].redy_pin is not a known key. Write ready_pin"),
        ("ready_pin = 27", "ready_pin = true", "chip[2].ready_pin must be a BCM pin"),
        ("ready_pin = 27", "ready_pin = 3", "chip[2].ready_pin is already used by the I2C bus"),
        ("ready_pin = 27", "ready_pin = 17", "is already used by chip[1].ready_pin"),
        ("ready_pin = 27", "rate_hz = 1000", "chip[2].rate_hz must be one of 8, 16"),
        (
            "alarm_pin = 5",
            'alarm_pin = 15\n[speed]\nsource = "nmea"\ndevice = "/dev/serial0"',
            "alarm_pin is already used by the serial port",
        ),
        ("0x49", "49", "chip[2].address must be one of 0x48, 0x49, 0x4a, 0x4b, not 49"),
        ("0x49", "0x48", "chip[2].address is already used by chip[1].address"),
        ('"banjo"', '"Spring_Seat"', "chip[2].channel[1].name is already used"),
        ('"banjo"', '" "', "chip[2].channel[1].name must be text"),
        ('"banjo"', '"b"\ninputs = "A1-A2"', "chip[2].channel[1].inputs must be one of"),
        ("range_v = 1.024", "range_v = 1", "chip[1].channel[1].range_v must be one of 6.144"),
        ("amplifier_gain = 101", "", "chip[1].channel[1].amplifier_gain is missing"),
        ("shunt_pin = 12", "", "chip[1].channel[1].shunt_pin is missing"),
        ("shunt_ohm = 100_000", "", "chip[1].channel[1].shunt_ohm is missing"),
        ("shunt_pin = 12", "shunt_pin = 26", "shunt_pin is already used by lamp_pin"),
        ("[[chip.channel]]", "[chip.channel]", "tables headed [[chip.channel]]"),
        ("[[chip]]\naddress = 0x49\nready_pin = 27", "", "channel[2].inputs is already used"),
    ],
)
def test_a_mistake_is_named_by_its_key(tmp_path, old, new, message):
    (tmp_path / "w.toml").write_text(FOUR.replace(old, new, 1))
    with pytest.raises(InputError, match=re.escape(message)):
        read_wiring(tmp_path / "w.toml")

"""Live speed: a virtual CAN bus, and a pseudo-terminal for the GPS."""

import os
from contextlib import closing, contextmanager
from functools import partial

import can
import pytest

from axlegauge.daq.devices.can_bus import can_speeds
from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.gps import gps_speeds
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.daq.rig.rig import FastClock
from axlegauge.daq.station.speedometer import Speedometer, readings_of

from support.service import wait_for

AT_TEN_KNOTS = b"$GNRMC,000000.00,A,3925.9,N,11945.9,W,10,153.1,250905,,,A*75\r\n"


def meter_on(wiring):
    return closing(Speedometer(readings_of(wiring, SystemClock()), SystemClock(), lambda *_: None))


def test_live_j1939():
    message = can.Message(arbitration_id=0x18FEF10B, data=bytes.fromhex("FF8032FFFFFFFFFF"))
    wiring = SpeedWiring(source="j1939", device="truck", interface="virtual")
    with can.Bus(interface="virtual", channel="truck") as bus, meter_on(wiring) as meter:
        assert "No speed is coming in" in meter.problem
        assert wait_for(lambda: bus.send(message) or meter.speed_kmh) == 50.5


def test_live_gps_that_is_plugged_in_late_and_pulled_and_plugged_in_again(tmp_path):
    link = tmp_path / "gps"
    garmin, ublox = b"$PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30*50\r\n", b"\xb5b\x01$*\xff"
    with meter_on(SpeedWiring(source="nmea", device=str(link))) as meter:
        for _ in range(2):
            wait_for(lambda: "Plug the receiver in" in (meter.problem or ""))
            with terminal() as (send, name):
                link.symlink_to(name)
                sent = garmin + ublox + AT_TEN_KNOTS
                assert wait_for(lambda: send(sent) and meter.speed_kmh) == 18.52  # noqa: B023
                link.unlink()


@contextmanager
def terminal():
    receiver, port = os.openpty()
    try:
        yield partial(os.write, receiver), os.ttyname(port)
    finally:
        os.close(receiver)
        os.close(port)


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        (b"\x80\xf8\x00x\n", "not NMEA at 9600 baud"),
        (b"$GPGGA,,,,,,0,00,99.99,,,,,,*48\r\n", "no RMC"),
        (b"$GPRMC,,V,,,,,,,,,,N*53\r$GPGGA,,,,,,0,00,99.99,,,,,,*48\r", "no fix"),
    ],
)
def test_a_receiver_that_gives_no_speed_is_told_why(sent, reason):
    clock = FastClock()
    with terminal() as (send, name):
        readings = gps_speeds(SpeedWiring(source="nmea", device=name), clock)
        assert "is silent" in next(readings)
        send(sent)
        wait_for(lambda: reason in next(readings))
        wait_for(lambda: clock.sleep(10) or "is silent" in next(readings))
        readings.close()


def test_a_port_that_is_the_console_is_not_read(tmp_path):
    (tmp_path / "serial0").symlink_to("ttyAMA0")
    (tmp_path / "active").write_text("ttyAMA0 tty1\n")
    wiring = SpeedWiring(source="nmea", device=str(tmp_path / "serial0"))
    with pytest.raises(HardwareError, match=r"console.*--serial-port"):
        next(gps_speeds(wiring, FastClock(), tmp_path / "active"))


def test_a_can_interface_that_is_missing_or_down_is_named(tmp_path):
    wiring = SpeedWiring(source="j1939", device="can7")
    with pytest.raises(HardwareError, match="no CAN interface can7"):
        next(can_speeds(wiring, FastClock(), tmp_path))
    (tmp_path / "can7").mkdir()
    (tmp_path / "can7/flags").write_text("0x40080\n")
    with pytest.raises(HardwareError, match=r"can7 is down.*listen-only on"):
        next(can_speeds(wiring, FastClock(), tmp_path))


def test_an_adapter_is_opened_listen_only_and_is_given_no_frame():
    """In slcan's protocol L opens listen-only, O opens to send, and t or T sends."""
    adapter, port = os.openpty()
    wiring = SpeedWiring(source="j1939", device=os.ttyname(port), interface="slcan")
    with closing(can_speeds(wiring, SystemClock())) as readings:
        assert "No speed" in next(readings)
        os.write(adapter, b"T18FEF10B8FF8032FFFFFFFFFF\r")
        wait_for(lambda: next(readings) == 50.5)
    told = b""
    while not told.endswith(b"C\r"):
        told += os.read(adapter, 100)
    os.close(adapter)
    os.close(port)
    assert told.split() == [b"L", b"C"]


def test_a_driver_that_might_send_is_not_opened():
    with pytest.raises(HardwareError, match="listen-only"):
        next(can_speeds(SpeedWiring(source="j1939", device="0", interface="gs_usb"), FastClock()))

"""Live speed: a virtual CAN bus, and a pseudo-terminal for the GPS."""

import os
from contextlib import closing

import can

from axlegauge.daq.devices.clock import SystemClock
from axlegauge.daq.devices.wiring import SpeedWiring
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


def test_live_gps_that_is_plugged_in_late(tmp_path):
    receiver, port = os.openpty()
    with meter_on(SpeedWiring(source="nmea", device=str(tmp_path / "gps"))) as meter:
        wait_for(lambda: "cannot be read" in meter.problem)
        (tmp_path / "gps").symlink_to(os.ttyname(port))
        sent = b"\xff\xfe\r\n" + AT_TEN_KNOTS
        assert wait_for(lambda: os.write(receiver, sent) and meter.speed_kmh) == 18.52
    os.close(receiver)
    os.close(port)

"""The port on a file descriptor. A socket that does not block gives the kernel's own EAGAIN."""

import errno
import socket
from contextlib import suppress

import pytest

from axlegauge.daq.devices.ads1115 import ChipError, Converter
from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.bus_timing import time_bus_hz
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.rig.rig import FastClock, Rig

from support.rig import wiring_of

I2CDev = pytest.importorskip("axlegauge.daq.devices.i2c_dev", reason="Windows has no fcntl").I2CDev
I2C_SLAVE, I2C_RDWR = 0x0703, 0x0707  # linux/i2c-dev.h


@pytest.fixture
def ends():
    ours, chips = socket.socketpair()
    ours.setblocking(False)
    with ours, chips:
        yield ours, chips


def bus_on(ours, ioctl=lambda *_: 0):
    return Bus(I2CDev(ours.fileno(), ioctl), FastClock())


def test_plain_transfers_choose_the_address_first(ends):
    calls, buffer = [], bytearray(2)
    bus = bus_on(ends[0], lambda _, *call: calls.append(call))
    bus.writeto(0x49, b"\x01\x85\x83")
    ends[1].send(b"\x12\x34")
    bus.readfrom_into(0x4A, buffer)
    assert (ends[1].recv(9), buffer) == (b"\x01\x85\x83", b"\x12\x34")
    assert calls == [(I2C_SLAVE, 0x49), (I2C_SLAVE, 0x4A)]


def test_eagain_is_an_error_in_a_read_and_in_a_write(ends):
    with pytest.raises(BlockingIOError, match="lost arbitration"):
        bus_on(ends[0]).readfrom_into(0x48, bytearray(2))
    with suppress(BlockingIOError):
        while True:
            ends[0].send(bytes(4096))
    with pytest.raises(BlockingIOError, match="lost arbitration"):
        bus_on(ends[0]).writeto(0x48, b"\x01\x85\x83")


@pytest.mark.parametrize("done", [0, 1, 2])
def test_a_register_is_believed_only_if_both_messages_were_done(ends, done):
    def kernel(_, request, data):
        write, read = data.msgs[0], data.msgs[1]
        assert (request, data.nmsgs, write.addr, read.addr) == (I2C_RDWR, 2, 0x48, 0x48)
        assert (write.flags, write.len, write.buf[0], read.flags, read.len) == (0, 1, 3, 1, 2)
        if done == 2:
            read.buf[0], read.buf[1] = 0x80, 0x01
        return done

    buffer, bus = bytearray(2), bus_on(ends[0], kernel)
    if done == 2:
        bus.writeto_then_readfrom(0x48, b"\x03", buffer)
        assert buffer == b"\x80\x01"
    else:
        with pytest.raises(BlockingIOError, match="cut short"):
            bus.writeto_then_readfrom(0x48, b"\x03", buffer)


def test_an_address_that_the_kernel_has_taken_is_named(ends):
    def kernel(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    with pytest.raises(ChipError, match="dtoverlay=ads1115"):
        Converter(bus_on(ends[0], kernel), wiring_of().chips[0], patience_s=1)


@pytest.mark.parametrize("overhead_s", [0, 150e-6])
@pytest.mark.parametrize("true_hz", [40_000, 160_000, 250_000, 400_000, None])
def test_the_bus_is_timed_whatever_a_transfer_costs_besides(true_hz, overhead_s):
    clock = FastClock()
    rig = Rig(wiring_of(2), clock, Hold(0), 400_000)
    rig.port.bus_hz, rig.port.overhead_s = true_hz, overhead_s
    rig.chips[0x48].plugged_in = False
    rig.port.spoilt[0x49].extend([None, None, "lost", None, "short"])
    timed_hz = time_bus_hz(Bus(rig.port, clock), [0x48, 0x49], clock)
    assert timed_hz == (true_hz and pytest.approx(true_hz))
    assert time_bus_hz(Bus(rig.port, clock), [0x48], clock) is None

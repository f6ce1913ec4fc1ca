"""Nobody here has a Pi. These tests check what we ask of the libraries, with gpiod's own types."""

import errno
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.pi import bus_speed_hz
from axlegauge.daq.devices.pins import open_ready_lines, open_slow_pins

gpiod = pytest.importorskip("gpiod", reason="gpiod exists only on Linux")
Value = gpiod.line.Value


class Gpiod:
    """gpiod with the kernel's part replaced, on a Pi 5 whose header is gpiochip4."""

    line, LineSettings = gpiod.line, gpiod.LineSettings

    def __init__(self, dev, error=None):
        self.levels, self.released, self._error = {}, False, error
        for number in (0, 4):
            (dev / f"gpiochip{number}").touch()

    def Chip(self, path):  # noqa: N802
        label = "pinctrl-rp1" if path.endswith("4") else "gpio-brcmstb@107d508500"
        return nullcontext(SimpleNamespace(get_info=lambda: SimpleNamespace(label=label)))

    def request_lines(self, path, config, consumer, event_buffer_size=None):
        if self._error:
            raise self._error
        self.path, ((self.pins, self.settings),) = path, config.items()
        return self

    def set_value(self, pin, value):
        self.levels[pin] = value

    def release(self):
        self.released = True


class RPiGpio:
    BCM, OUT, LOW, HIGH = 11, 0, 0, 1

    def __init__(self, works=True):
        self.calls, self._works = [], works

    def __getattr__(self, name):
        def call(*arguments, **options):
            if name == "setup" and not self._works:
                raise RuntimeError("Cannot determine SOC peripheral base address")
            self.calls.append((name, *arguments, *options.values()))

        return call


def loader(**modules):
    def load(name):
        module = modules.get(name.replace(".", "_"), ImportError(name))
        if isinstance(module, Exception):
            raise module
        return module

    return load


def test_ready_pins_are_falling_edges_with_a_pull_up_on_the_headers_controller(tmp_path):
    fake = Gpiod(tmp_path)
    open_ready_lines([17, 27], loader(gpiod=fake), tmp_path)
    assert (fake.path, fake.pins) == (str(tmp_path / "gpiochip4"), (17, 27))
    assert fake.settings.edge_detection == gpiod.line.Edge.FALLING
    assert fake.settings.bias == gpiod.line.Bias.PULL_UP
    assert fake.settings.event_clock == gpiod.line.Clock.MONOTONIC


def test_slow_pins_go_through_rpi_gpio_where_it_works(tmp_path):
    gpio = RPiGpio()
    pins = open_slow_pins([12, 26], loader(RPi_GPIO=gpio), tmp_path)
    pins.set(26, True)
    pins.close()
    assert gpio.calls[1:] == [
        ("setmode", 11),
        ("setup", [12, 26], 0, 0),
        ("output", 26, 1),
        ("output", [12, 26], 0),
        ("cleanup", [12, 26]),
    ]


@pytest.mark.parametrize(
    "rpi_gpio",
    [ImportError(), RuntimeError("This module can only be run on a Raspberry Pi!"), RPiGpio(False)],
    ids=["not installed", "not a Pi", "a Pi 5"],
)
def test_slow_pins_go_through_gpiod_where_it_does_not(tmp_path, rpi_gpio):
    fake = Gpiod(tmp_path)
    pins = open_slow_pins([12, 26], loader(RPi_GPIO=rpi_gpio, gpiod=fake), tmp_path)
    assert fake.settings.output_value == Value.INACTIVE
    pins.set(26, True)
    assert fake.levels == {26: Value.ACTIVE}
    pins.close()
    assert (set(fake.levels.values()), fake.released) == ({Value.INACTIVE}, True)


def test_what_is_missing_is_named(tmp_path):
    for load, cause in [
        (loader(), r"pip install \"\.\[pi\]\""),
        (loader(gpiod=SimpleNamespace()), "gpiod 2"),
        (loader(gpiod=gpiod), "no Raspberry Pi pin controller"),
    ]:
        with pytest.raises(HardwareError, match=cause):
            open_ready_lines([17], load, tmp_path)
    for error, cause in [(errno.EACCES, "gpio group"), (errno.EBUSY, "gpioinfo")]:
        with pytest.raises(HardwareError, match=cause):
            open_ready_lines([17], loader(gpiod=Gpiod(tmp_path, OSError(error, "no"))), tmp_path)


def test_the_bus_speed_is_read_from_the_device_tree(tmp_path):
    node = tmp_path / "bus/i2c/devices/i2c-1/of_node"
    node.mkdir(parents=True)
    (node / "clock-frequency").write_bytes(b"\x00\x06\x1a\x80")
    assert (bus_speed_hz(1, tmp_path), bus_speed_hz(2, tmp_path)) == (400_000, None)


def test_the_button_is_an_input_that_is_pulled_up(tmp_path):
    gpio, fake = RPiGpio(), Gpiod(tmp_path)
    gpio.IN, gpio.PUD_UP, gpio.input = 1, 22, {6: 0}.get
    assert open_slow_pins([], loader(RPi_GPIO=gpio), tmp_path, [6]).is_low(6)
    assert gpio.calls[-1] == ("setup", [6], 1, 22)
    fake.get_value = {6: Value.ACTIVE}.get
    assert not open_slow_pins([], loader(gpiod=fake), tmp_path, [6]).is_low(6)
    assert (fake.pins, fake.settings.bias) == ((6,), gpiod.line.Bias.PULL_UP)

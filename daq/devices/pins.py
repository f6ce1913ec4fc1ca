"""A Pi's pins: RDY through gpiod, and the slow ones through RPi.GPIO or else gpiod.

Both libraries are imported late, through `load`, because only a Pi has them.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from axlegauge.daq.devices.hardware import HardwareError, ReadyLines, SlowPins

Importer = Callable[[str], Any]

_KERNEL_QUEUE = 1024  # the most events that the kernel will keep for one request


def open_ready_lines(pins: Sequence[int], load: Importer, dev: Path) -> ReadyLines:
    """Request the RDY pins from gpiod, with the kernel's time stamp on each pulse.

    RPi.GPIO cannot do this: its edge detection fails from kernel 6.6, and has no stamps.
    """
    gpiod = _gpiod(load)
    settings = gpiod.LineSettings(
        direction=gpiod.line.Direction.INPUT,
        # RDY is an open drain, and its falling edge marks the end of a conversion.
        bias=gpiod.line.Bias.PULL_UP,
        edge_detection=gpiod.line.Edge.FALLING,
        event_clock=gpiod.line.Clock.MONOTONIC,
    )
    lines: ReadyLines = _request(
        gpiod, dev, {tuple(pins): settings}, event_buffer_size=_KERNEL_QUEUE
    )
    return lines


def open_slow_pins(
    outputs: Sequence[int], load: Importer, dev: Path, inputs: Sequence[int] = ()
) -> SlowPins:
    """Take the outputs and inputs through RPi.GPIO, or through gpiod where that fails."""
    try:
        return _RPiPins(load("RPi.GPIO"), outputs, inputs)
    except (ImportError, RuntimeError):
        # It raises RuntimeError on import off a Pi, and at the first setup on a Pi 5.
        return _GpiodPins(_gpiod(load), dev, outputs, inputs)


class _RPiPins:
    """`SlowPins` through RPi.GPIO."""

    def __init__(self, gpio: Any, outputs: Sequence[int], inputs: Sequence[int]) -> None:
        self._gpio, self._outputs, self._inputs = gpio, list(outputs), list(inputs)
        gpio.setwarnings(False)
        gpio.setmode(gpio.BCM)
        if outputs:
            gpio.setup(self._outputs, gpio.OUT, initial=gpio.LOW)
        if inputs:
            gpio.setup(self._inputs, gpio.IN, pull_up_down=gpio.PUD_UP)

    def set(self, pin: int, high: bool) -> None:
        self._gpio.output(pin, self._gpio.HIGH if high else self._gpio.LOW)

    def is_low(self, pin: int) -> bool:
        return not self._gpio.input(pin)

    def close(self) -> None:
        if self._outputs:
            self._gpio.output(self._outputs, self._gpio.LOW)
        self._gpio.cleanup(self._outputs + self._inputs)


class _GpiodPins:
    """`SlowPins` through gpiod."""

    def __init__(
        self, gpiod: Any, dev: Path, outputs: Sequence[int], inputs: Sequence[int]
    ) -> None:
        line, self._value, self._outputs = gpiod.line, gpiod.line.Value, outputs
        config = {
            tuple(outputs): gpiod.LineSettings(
                direction=line.Direction.OUTPUT, output_value=self._value.INACTIVE
            ),
            tuple(inputs): gpiod.LineSettings(
                direction=line.Direction.INPUT, bias=line.Bias.PULL_UP
            ),
        }
        self._lines = _request(gpiod, dev, {pins: how for pins, how in config.items() if pins})

    def set(self, pin: int, high: bool) -> None:
        self._lines.set_value(pin, self._value.ACTIVE if high else self._value.INACTIVE)

    def is_low(self, pin: int) -> bool:
        return bool(self._lines.get_value(pin) == self._value.INACTIVE)

    def close(self) -> None:
        for pin in self._outputs:
            self.set(pin, False)
        self._lines.release()


def _gpiod(load: Importer) -> Any:
    try:
        gpiod = load("gpiod")
    except ImportError:
        gpiod = None
    if not hasattr(gpiod, "request_lines"):  # Debian 12 ships version 1, with another interface
        raise HardwareError(
            'The pins need the Python package gpiod 2. In the clone, run: pip install ".[pi]"'
        )
    return gpiod


def _request(gpiod: Any, dev: Path, config: dict[tuple[int, ...], Any], **options: int) -> Any:
    """Request lines from the controller of the Pi's header, or raise `HardwareError`."""
    try:
        # The header's controller is gpiochip0 or gpiochip4, by model and kernel. Its label holds.
        for path in sorted(map(str, dev.glob("gpiochip*"))):
            with gpiod.Chip(path) as chip:
                label = chip.get_info().label
            if label.startswith("pinctrl-"):
                return gpiod.request_lines(path, config=config, consumer="axlegauge", **options)
    except PermissionError:
        raise HardwareError(
            "The pins may not be used. This user has to be in the gpio group, and a systemd unit "
            "needs DeviceAllow=char-gpiochip."
        ) from None
    except OSError as error:
        pins = [pin for some in config for pin in some]
        raise HardwareError(
            f"Pins {', '.join(map(str, pins))} cannot be taken: {error.strerror}. "
            "`gpioinfo` shows what is using them."
        ) from error
    raise HardwareError(f"There is no Raspberry Pi pin controller among {dev / 'gpiochip*'}.")

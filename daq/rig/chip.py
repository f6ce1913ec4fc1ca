"""An ADS1115, register by register, as its data sheet describes it."""

import random
from collections import deque
from collections.abc import Callable

_RESULT, _CONFIG, _LOW, _HIGH = range(4)
_START, _SINGLE_SHOT, _COMPARATOR_OFF = 0x8000, 0x0100, 0x0003
_FULL_SCALE_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
_RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)
_ADS1015_RATES_HZ = (128, 250, 490, 920, 1600, 2400, 3300, 3300)
_NOISE_COUNTS = 0.75  # RMS; 36 µV peak to peak on the smallest range
_WAKE_S = 25e-6
PULSES_KEPT = 1024


class Chip:
    """A simulated ADS1115.

    Every method takes the time, and first catches up with the conversions that have ended. `volts`
    gives the input for a multiplexer code and a time. `clock_error` is the share by which the
    oscillator is fast. The attributes without an underscore inject faults, or let a test see what
    really happened.
    """

    _end_s: float | None  # when the conversion under way ends
    _unread: tuple[int, float] | None  # the settings and time of a result not yet worked out

    def __init__(
        self, volts: Callable[[int, float], float], clock_error: float, rng: random.Random
    ) -> None:
        self._volts, self._rng = volts, rng
        self.clock_error = clock_error
        self.plugged_in = True
        self.ready_wired = True
        self.pulses_lost_share = 0.0
        self.refusals = 0
        self.hung = False
        self.stuck = False
        self.is_ads1015 = False
        self.conversions = 0
        # The time and the sequence number of each RDY pulse that nobody has collected yet.
        self.pulses: deque[tuple[float, int]] = deque(maxlen=PULSES_KEPT)
        self._pulse_count = 0
        self._power_up()

    @property
    def next_end_s(self) -> float | None:
        return None if self.hung else self._end_s

    def brown_out(self, now_s: float) -> None:
        self.catch_up(now_s)
        self._power_up()

    def write(self, data: bytes, now_s: float) -> None:
        self.catch_up(now_s)
        if data:
            self._pointer = data[0] & 3
        if len(data) < 3 or self._pointer == _RESULT:
            return
        value = int.from_bytes(data[1:3], "big")
        if self._pointer != _CONFIG:
            self._registers[self._pointer] = value
            return
        self._registers[_CONFIG] = value & ~_START
        # A conversion that is under way ends with the settings that it began with.
        if self._end_s is None and (value & _START or not value & _SINGLE_SHOT):
            self._begin(now_s + _WAKE_S)

    def read(self, now_s: float) -> bytes:
        self.catch_up(now_s)
        if self._pointer == _RESULT and self._unread and not self.stuck:
            self._registers[_RESULT], self._unread = self._convert(*self._unread), None
        idle = _START if self._pointer == _CONFIG and self._end_s is None else 0
        return (self._registers[self._pointer] | idle).to_bytes(2, "big")

    def catch_up(self, now_s: float) -> None:
        """End every conversion that is due by now, and queue its RDY pulse."""
        while self._end_s is not None and self._end_s <= now_s and not self.hung:
            end_s, config = self._end_s, self._registers[_CONFIG]
            period_s, ended = self._period_s(self._converting), 1
            if self._converting == config and not config & _SINGLE_SHOT:
                ended += int((now_s - end_s) / period_s)
                end_s += (ended - 1) * period_s
            self.conversions += ended
            # The result is the mean over the conversion, so it stands for the middle of it.
            self._unread = (self._converting, end_s - period_s / 2)
            if self._signals_ready():
                self._pulse_count += ended
                for back in reversed(range(min(ended, PULSES_KEPT))):
                    self.pulses.append((end_s - back * period_s, self._pulse_count - back))
            self._end_s = None
            if not config & _SINGLE_SHOT:
                self._begin(end_s)

    def _power_up(self) -> None:
        self._registers = [0x0000, 0x0583, 0x8000, 0x7FFF]
        self._pointer = _RESULT
        self._converting = self._registers[_CONFIG]
        self._end_s = self._unread = None

    def _begin(self, start_s: float) -> None:
        self._converting = self._registers[_CONFIG]
        self._end_s = start_s + self._period_s(self._converting)

    def _period_s(self, config: int) -> float:
        rates_hz = _ADS1015_RATES_HZ if self.is_ads1015 else _RATES_HZ
        return 1 / (rates_hz[config >> 5 & 7] * (1 + self.clock_error))

    def _signals_ready(self) -> bool:
        registers = self._registers
        return (
            self.ready_wired
            and not (self.pulses_lost_share and self._rng.random() < self.pulses_lost_share)
            and self.plugged_in
            and registers[_CONFIG] & _COMPARATOR_OFF != _COMPARATOR_OFF
            and registers[_HIGH] >= 0x8000 > registers[_LOW]
        )

    def _convert(self, config: int, time_s: float) -> int:
        share = self._volts(config >> 12 & 7, time_s) / _FULL_SCALE_V[config >> 9 & 7]
        code = min(max(round(share * 32768 + self._rng.gauss(0, _NOISE_COUNTS)), -32768), 32767)
        return code & (0xFFF0 if self.is_ads1015 else 0xFFFF)

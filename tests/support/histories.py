"""Seeded stress histories, sound and spoiled, of many roads, rates, noise levels and sizes.

`case(kind, seed)` makes one. `SOUND` and `SPOILED` name the kinds, and `CODES` has the finding that
each spoiled kind should get. A spoiled case need not lengthen the life by much: compare it with
its true channels to see.
"""

import zlib
from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, signal

MPA_PER_UE = 0.21
RATES_HZ = (100, 128, 200, 250, 320, 500, 860, 1000, 1024, 2000, 2500, 5000)
_MOST_SAMPLES = 120_000


@dataclass(frozen=True, eq=False)
class Case:
    """Channels in MPa as they were recorded, and as a sound logger would have recorded them.

    `faulty` names the spoiled channel. `load_sign` is that of the stress that more load gives.
    """

    channels: dict
    rate_hz: float | None
    true_channels: dict
    true_rate_hz: float | None
    faulty: str | None = None
    load_sign: int = 1
    kind: str = ""

    @property
    def spoiled(self):
        return self.faulty is not None


class Trip:
    """The chances of one history: its rate, length, static stress, roughness and noise."""

    def __init__(self, rng, rates_hz=RATES_HZ):
        self.rng, self.rate_hz = rng, float(rng.choice(rates_hz))
        self.size = int(min(rng.uniform(40, 240) * self.rate_hz, _MOST_SAMPLES)) // 200 * 200
        self.times_s = np.arange(self.size) / self.rate_hz
        self.seconds = self.size / self.rate_hz
        self.static = rng.uniform(80, 170)
        self.deviation = self.static * rng.uniform(0.15, 0.3)
        self.noise_mpa = self.pick(0, 0.05, 0.2, 0.5, 1.0, 1.5)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def between(self, low, high):
        """Evenly on a logarithmic scale."""
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def shaped(self, gain):
        spectrum = gain(np.fft.rfftfreq(self.size, 1 / self.rate_hz)).astype(complex)
        spectrum *= self.rng.normal(size=(len(spectrum), 2)) @ [1, 1j]
        swing = np.fft.irfft(spectrum, self.size)
        return (swing - swing.mean()) / swing.std()

    def swing(self):
        """A road of standard deviation 1, with one of several kinds of spectrum."""
        rng = self.rng
        bounce, hop, share = rng.uniform(1.1, 3), rng.uniform(8, 13), self.between(0.08, 0.6)
        width, damping, top = rng.uniform(0.25, 1), rng.uniform(0.08, 0.3), rng.uniform(9, 18)

        def mode(hz, at):
            return 2 * damping / np.abs(1 - (hz / at) ** 2 + 2j * damping * hz / at)

        return self.shaped(
            self.pick(
                lambda hz: sum(
                    size / (1 + ((hz - at) / width) ** 2)
                    for at, size in ((bounce, 1), (hop, share))
                ),
                lambda hz: mode(hz, bounce) + share * mode(hz, hop) / (1 + (hz / 25) ** 2),
                lambda hz: sum(
                    size * np.exp(-(((hz - at) / (2 * width)) ** 2))
                    for at, size in ((bounce, 1), (hop, share))
                ),
                lambda hz: ((hz > 0.5) & (hz < top)) / (1 + hz * share),
            )
        )

    def roughness(self):
        """Rough and smooth stretches, with sudden or gradual changes between them."""
        edges = np.sort(self.rng.uniform(0, self.seconds, self.rng.integers(2, 8)))
        levels = np.append(1.2, self.rng.uniform(0.15, 1.2, len(edges)))
        return self.eased(self.rng.permutation(levels)[np.searchsorted(edges, self.times_s)])

    def eased(self, values, seconds=None):
        size = max(int((seconds or self.pick(0.05, 0.5, 3)) * self.rate_hz), 1)
        sums = np.cumsum(np.pad(values, (size, 0), "edge"))
        return (sums[size:] - sums[:-size]) / size

    def potholes(self):
        shocks = np.zeros(self.size)
        for at_s in self.rng.uniform(1, self.seconds - 1, self.rng.integers(1, 10)):
            since = np.clip(self.times_s - at_s, 0, 3)
            height, hz = self.rng.uniform(2, 6) * self.pick(1, 1, -1), self.rng.uniform(5, 14)
            fading = self.pick(np.exp(-since * self.rng.uniform(5, 15)), since < 0.5 / hz)
            shocks += height * np.sin(2 * np.pi * hz * since) * fading
        return shocks

    def stretches(self, low, high):
        """Which samples lie in one or several stretches, that take up about such a share."""
        share, along = self.rng.uniform(low, high), self.times_s / self.seconds
        start = self.pick(0, 1 - share, self.rng.uniform(0, 1 - share))
        if self.rng.random() < 0.25:
            return (along * self.pick(2, 3) + start) % 1 < share
        return (along >= start) & (along < start + share)

    def varied_swing(self):
        swing = self.swing()
        if self.rng.random() < 0.4:
            swing *= self.roughness()
        return swing + self.potholes() if self.rng.random() < 0.25 else swing

    def road(self, swing=None):
        """The stress on a road. It stops at 0 when the wheel leaves the ground."""
        swing = self.varied_swing() if swing is None else swing
        return np.maximum(self.static + self.deviation * swing, 0)

    def logged(self, stress):
        """With a logger's noise, and perhaps in whole microstrain."""
        stress = stress + self.noise_mpa * self.rng.normal(size=len(stress))
        return whole_microstrain(stress) if self.rng.random() < 0.35 else stress

    def low_passed(self, values, hz):
        sections = signal.butter(self.pick(2, 4, 8), min(2 * hz / self.rate_hz, 0.8), output="sos")
        if self.rng.random() < 0.5:
            return signal.sosfiltfilt(sections, values)
        return signal.sosfilt(sections, values - values[0]) + values[0]

    def hum(self, amplitude):
        hz = self.pick(50, 60) + self.rng.uniform(-0.1, 0.1)
        sizes = {1: 1, 2: self.pick(0, 0.2), 3: self.pick(0, 0.4), 5: self.pick(0, 0.15)}
        return amplitude * sum(
            size * np.sin(2 * np.pi * order * hz * self.times_s + self.rng.uniform(0, 7))
            for order, size in sizes.items()
        )

    def dead(self, how=None):
        """What a gauge gives when it has come off, about a level of 0."""
        how = how or self.pick("noisy", "drifting", "humming")
        noise = self.rng.normal(size=self.size)
        if self.rng.random() < 0.4:
            noise = self.low_passed(noise * (self.times_s > 0), self.between(5, 100))
            noise[: self.size // 50] = noise[-(self.size // 50) :]
        noise *= self.between(0.1, 2.5) / noise.std()
        if how == "drifting":
            along, walk = self.times_s / self.seconds, np.cumsum(self.rng.normal(size=self.size))
            course = self.pick(along, 1 - np.exp(-4 * along), walk / np.ptp(walk))
            noise += self.pick(1, -1) * self.between(3, 60) * course
        if how == "humming":
            noise += self.hum(self.between(1, 20))
        return whole_microstrain(noise) if self.rng.random() < 0.35 else noise

    def gauges(self, own_share=0.0, swing=None):
        """Two to four gauges on one housing. Each feels a load of its own, up to that share."""
        rough = self.roughness() if self.rng.random() < 0.5 else 1
        swing = self.swing() if swing is None else swing
        sizes = [1, *(self.pick(1, 1, -1) * self.rng.uniform(0.4, 0.9) for _ in range(3))]
        names = ("banjo", "seat", "flange", "spindle")[: self.pick(2, 2, 3, 4)]
        owns = (own_share and self.rng.uniform(0, own_share) * self.swing() for _ in names)
        return {
            name: size * self.road(rough * (swing + own))
            for name, size, own in zip(names, sizes, owns, strict=False)
        }

    def sound(self, channels, *, logged=True):
        channels = channels if isinstance(channels, dict) else {"gauge": channels}
        if logged:
            channels = {name: self.logged(values) for name, values in channels.items()}
        return Case(channels, self.rate_hz, channels, self.rate_hz)

    def spoiled(self, true, values):
        """The first channel is the faulty one."""
        true = true if isinstance(true, dict) else {"gauge": true}
        name = next(iter(true))
        return Case({**true, name: values}, self.rate_hz, true, self.rate_hz, name)


def whole_microstrain(stress):
    return np.round(stress / MPA_PER_UE) * MPA_PER_UE


def _wheel_off(trip, *, zeroed=False):
    trip.deviation = trip.static * (
        trip.rng.uniform(0.3, 0.38) if zeroed else trip.between(0.3, 0.7)
    )
    sign = trip.pick(1, -1)
    stress = sign * (trip.road(trip.swing()) - zeroed * trip.static)
    return replace(trip.sound(stress), load_sign=sign)


def _stops(trip):
    moving = trip.eased(1.0 * ~trip.stretches(0.1, 0.9))
    if trip.rng.random() < 0.5:
        return trip.sound(trip.road(trip.varied_swing() * moving))
    return trip.sound(trip.gauges(swing=trip.swing() * moving))


def _bench_phase(trip):
    hz = trip.pick(trip.between(0.2, trip.rate_hz / 12), trip.rate_hz / trip.pick(10, 16, 20, 50))
    if trip.rate_hz >= 500 and trip.rng.random() < 0.3:
        hz = trip.pick(10, 25, 30, 48, 49.5, 50, 50.4, *[60] * (trip.rate_hz > 600))
    return min(hz, 60) * trip.times_s + trip.pick(0, trip.rng.random())


def _bench(trip, wave):
    amplitude = trip.rng.uniform(40, 220)
    return trip.sound(trip.pick(0, 1.2 * amplitude, trip.static) + amplitude * wave)


def _triangle(phase):
    return 4 * np.abs(phase % 1 - 0.5) - 1


def _dwells(trip):
    ramps = np.clip(
        trip.rng.uniform(1.2, 4) * _triangle(trip.between(0.1, 3) * trip.times_s), -1, 1
    )
    return _bench(trip, trip.pick(ramps, np.sin(np.pi / 2 * ramps)))


def _blocks(trip):
    phase, levels = _bench_phase(trip), trip.rng.uniform(0.2, 1, trip.rng.integers(3, 9))
    cycles = max(phase[-1] // (len(levels) * trip.pick(1, 2, 5)), 1)
    sizes = levels[(phase // cycles).astype(int) % len(levels)] / levels.max()
    return _bench(trip, sizes * np.sin(2 * np.pi * phase))


def _sweep(trip):
    hz = np.linspace(trip.rng.uniform(0.5, 2), trip.rng.uniform(4, 10), trip.size)
    return _bench(trip, np.sin(2 * np.pi * np.cumsum(hz) / trip.rate_hz))


def _held_steps(trip):
    edges = np.cumsum(trip.rng.uniform(0.5, 1.5, 400) * trip.between(1.5, trip.seconds / 6))
    stairs = np.abs((np.arange(401) + 5) % 10 - 5) * 40.0
    levels = trip.pick(trip.rng.uniform(0, 250, 401), stairs, 30 + np.arange(401) % 2 * 150.0)
    steps = levels[np.searchsorted(edges, trip.times_s)]
    return trip.sound(trip.eased(steps, trip.pick(1e-9, 0.1, 0.5)))


def _light_gauge(trip):
    heavy, size = trip.road(), trip.between(0.02, 0.2)
    return trip.sound(
        {"banjo": heavy, "spindle": size * trip.pick(heavy, trip.road(heavy / 50 - 2))}
    )


def _mixed_loads(trip):
    """Each gauge feels its own mix of the road, of cornering and of braking."""
    vertical, bends = trip.varied_swing(), trip.eased(1.0 * trip.stretches(0.1, 0.5), 2)
    lateral = trip.swing() * trip.pick(1, bends, trip.roughness())
    braking = trip.shaped(lambda hz: 1 / (1 + (hz / 0.2) ** 4))
    mixes = trip.rng.uniform([0.3, -0.8, -0.6], [1, 0.8, 0.6], (trip.pick(2, 3, 5), 3))
    swings = mixes @ [vertical, lateral, braking]
    return trip.sound({f"gauge_{at + 1}": trip.road(swing) for at, swing in enumerate(swings)})


def _peaks_and_valleys(trip):
    stress = trip.road()
    steps = np.diff(stress := stress[np.append(True, np.diff(stress) != 0)])
    turns = {"gauge": stress[1:-1][steps[1:] * steps[:-1] < 0]}
    rate_hz = trip.pick(None, 1.0, 10.0)
    return Case(turns, rate_hz, turns, rate_hz)


def _textbook(trip):
    values = {"gauge": 20.0 * trip.rng.integers(-9, 10, trip.rng.integers(3, 40))}
    return Case(values, None, values, None)


def _clipped(trip, how):
    rng, sign = trip.rng, trip.pick(1, 1, 1, -1)
    trip.deviation = min(trip.deviation, 0.25 * trip.static)
    swing = trip.varied_swing()
    if how == "few":
        swing = 0.5 * trip.swing() + trip.potholes()
    if how == "sine":
        swing = 3 * np.sin(2 * np.pi * trip.between(0.5, trip.rate_hz / 40) * trip.times_s)
    true = trip.road(swing)
    above, below = true.max() - trip.static, trip.static - true.min()
    ends, share = trip.pick("top", "top", "bottom", "both"), rng.uniform(0.35, 0.8)
    high = trip.static + share * above * (1 if ends != "bottom" else 9)
    low = trip.static - share * below * (1 if ends != "top" else 9)
    drift = (how == "drifting") * rng.uniform(-12, 12) * (trip.times_s / trip.seconds - 0.5)
    stress = np.clip(true, low + drift, high + drift)
    if how == "soft":
        knee = rng.uniform(0.05, 0.25) * share * min(above, below)
        stress = np.clip(true, low + knee, high - knee)
        stress += knee * np.tanh((true - stress) / knee)
    if how == "filtered":
        stress = trip.low_passed(stress, trip.between(25, 150))
    if how == "noisy":
        trip.noise_mpa = trip.between(0.1, 2)
    return replace(trip.spoiled(sign * true, trip.logged(sign * stress)), load_sign=sign)


def _dead(trip, how):
    true = trip.road() if trip.rng.random() < 0.5 else trip.sound(trip.gauges(0.3)).channels
    return trip.spoiled(true, trip.pick(0, trip.static) + trip.dead(how))


def _dead_for_a_while(trip):
    true = trip.sound(trip.gauges(trip.pick(0, 0.3, 0.6))).channels
    dead = trip.pick(0, trip.static) + trip.dead()
    return trip.spoiled(true, np.where(trip.stretches(0.3, 0.85), dead, true["banjo"]))


def _loose(trip):
    true = trip.gauges(trip.pick(0, 0.15, 0.3))
    gain = 1 - trip.rng.uniform(0.3, 0.75) * trip.eased(1.0 * trip.stretches(0.3, 0.85))
    about = trip.pick(0, trip.static)
    loose = trip.logged(about + gain * (true["banjo"] - about))
    return trip.spoiled(trip.sound(true).channels, loose)


def _slow(trip, how):
    true, slow_hz = trip.road(), trip.pick(4, 5, 8, 10, 20, trip.between(3, 30))
    slow_s = np.arange(0, trip.seconds, 1 / slow_hz)
    slow = trip.logged(np.interp(slow_s, trip.times_s, true))
    if how == "plain":
        return replace(trip.spoiled(true, slow), rate_hz=slow_hz)
    if how == "sinc":
        raised = signal.resample(slow, trip.size)
    elif how == "spline":
        raised = interpolate.CubicSpline(slow_s, slow)(np.minimum(trip.times_s, slow_s[-1]))
    elif how == "linear":
        raised = np.interp(trip.times_s, slow_s, slow)
    else:
        raised = slow[np.searchsorted(slow_s, trip.times_s, "right") - 1]
    trip.noise_mpa = trip.pick(0, 0, 0.05, 0.3)
    return trip.spoiled(true, trip.logged(raised))


def _stuck(trip):
    # Without noise, a reading that sticks at the static stress is the same as a stop.
    trip.noise_mpa = max(trip.noise_mpa, 0.2)
    true, stuck = trip.logged(trip.road()), trip.stretches(0.2, 0.8)
    return trip.spoiled(true, true[np.maximum.accumulate(np.arange(trip.size) * ~stuck)])


def _added(trip, fault):
    true = trip.logged(trip.road(trip.swing()))
    return trip.spoiled(true, true + fault)


SOUND = {
    "road": lambda trip: trip.sound(trip.road(trip.swing())),
    "potholes": lambda trip: trip.sound(
        trip.road(trip.between(0.1, 1) * trip.swing() + trip.potholes())
    ),
    "rough-and-smooth": lambda trip: trip.sound(trip.road(trip.swing() * trip.roughness())),
    "filtered-road": lambda trip: trip.sound(
        trip.low_passed(trip.logged(trip.road()), trip.between(25, 150)), logged=False
    ),
    "stops": _stops,
    "wheel-off": _wheel_off,
    "wheel-off-zeroed": lambda trip: _wheel_off(trip, zeroed=True),
    "whole-microstrain": lambda trip: trip.sound(
        whole_microstrain(trip.between(0.05, 1) * trip.road()), logged=False
    ),
    "bench-sine": lambda trip: _bench(trip, np.sin(2 * np.pi * _bench_phase(trip))),
    "bench-triangle": lambda trip: _bench(trip, _triangle(_bench_phase(trip))),
    "bench-dwells": _dwells,
    "bench-sweep": _sweep,
    "block-programme": _blocks,
    "held-steps": _held_steps,
    "several-gauges": lambda trip: trip.sound(trip.gauges(trip.pick(0, 0.3, 1))),
    "light-gauge": _light_gauge,
    "mixed-loads": _mixed_loads,
    "peaks-and-valleys": _peaks_and_valleys,
    "textbook": _textbook,
}
_FAULTS = {
    "clipping": {
        f"clipped-{how}": lambda trip, how=how: _clipped(trip, how)
        for how in ("flat", "noisy", "filtered", "soft", "drifting", "few", "sine")
    },
    "dead-gauge": {
        f"dead-{how}": lambda trip, how=how: _dead(trip, how)
        for how in ("noisy", "drifting", "humming")
    }
    | {"dead-for-a-while": _dead_for_a_while},
    "loose-gauge": {"loose": _loose},
    "slow-sampling": {
        f"slow-{how}": lambda trip, how=how: _slow(trip, how)
        for how in ("plain", "held", "linear", "spline", "sinc")
    },
    "stuck-reading": {"stuck": _stuck},
    "zero-drift": {
        "drift": lambda trip: _added(trip, trip.rng.uniform(30, 60) * trip.times_s / trip.seconds)
    },
    "mains-hum": {"hum": lambda trip: _added(trip, trip.hum(trip.between(3, 20)))},
}
SPOILED = {kind: make for kinds in _FAULTS.values() for kind, make in kinds.items()}
CODES = {kind: code for code, kinds in _FAULTS.items() for kind in kinds}


def case(kind, seed):
    """Return that kind's history for the seed, which is always the same."""
    rng = np.random.default_rng([zlib.crc32(kind.encode()), seed])
    trip = Trip(rng, RATES_HZ[2:] if kind == "hum" else RATES_HZ)
    return replace((SOUND | SPOILED)[kind](trip), kind=kind)

"""Counting against pyLife, and how its cost grows on the signals that never close a cycle."""

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from timing import best_times

from axlegauge.fatigue import Rainflow

SAMPLES = 10_000_000


def ours(signal):
    return Rainflow().feed(signal).range


def pylife(signal):
    recorder = FourPointDetector(recorder=LoopValueRecorder()).process(signal).recorder
    return np.abs(np.asarray(recorder.values_from) - np.asarray(recorder.values_to))


def compare(name, signal):
    if not np.array_equal(np.sort(ours(signal)), np.sort(pylife(signal))):
        raise SystemExit(f"{name}: the two counters disagree")
    times = best_times({"ours": lambda: ours(signal), "pyLife": lambda: pylife(signal)})
    print(f"{name}: {times['pyLife'] / times['ours']:.2f} times pyLife's speed")


def growth(name, sizes):
    def feed(signal):
        counter = Rainflow()
        for at in range(0, len(signal), 1000):
            counter.feed(signal[at : at + 1000])

    short, long = (sizes(n) * (-1.0) ** np.arange(n) for n in (SAMPLES // 10, SAMPLES))
    times = best_times({"short": lambda: feed(short), "long": lambda: feed(long)})
    print(f"{name}: ten times the samples take {times['long'] / times['short']:.1f} times as long")


noise = np.random.default_rng(0).normal(size=SAMPLES)
compare("white noise", noise)
compare("road-like", np.convolve(noise, np.hanning(16), "same"))
growth("only growing", lambda n: np.arange(n, dtype=float))
growth("ringing down", lambda n: np.arange(n, 0, -1, dtype=float))

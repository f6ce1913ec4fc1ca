"""Counting against pyLife and typhoon-rainflow, and how its cost grows."""

from collections import Counter
from functools import partial

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from timing import best_times, faster, longer, require
from typhoon import RainflowContext

from axlegauge.fatigue import Rainflow
from axlegauge.fatigue.counting.cycles import concatenate

SAMPLES, CHUNK, BIN_MPA = 10_000_000, 256, 1.0


def road_like(noise):
    """About 15 % of its samples are reversals."""
    return np.convolve(noise, np.hanning(14) / np.linalg.norm(np.hanning(14)), "same")


def at_once(signal):
    return Rainflow().feed(signal)


def pylife(signal):
    return FourPointDetector(recorder=LoopValueRecorder()).process(signal).recorder


def in_chunks(chunks):
    counter = Rainflow()
    for chunk in chunks:
        counter.feed(chunk)


def typhoon(chunks):
    context = RainflowContext(bin_size=BIN_MPA)
    for chunk in chunks:
        context.process(chunk)
    return context


def pairs(ranges, means):
    return np.sort(ranges + 1j * means)


def chunked(signal):
    return np.split(signal, range(CHUNK, len(signal), CHUNK))


def against_pylife(name, signal):
    ours, theirs = at_once(signal), pylife(signal)
    one, other = np.asarray(theirs.values_from), np.asarray(theirs.values_to)
    same = np.array_equal(pairs(ours.range, ours.mean), pairs(abs(one - other), (one + other) / 2))
    require(same, name)
    ours_s, theirs_s = best_times(partial(at_once, signal), partial(pylife, signal))
    work = f"count 10 million samples, {name}"
    return faster(work, "pyLife's `FourPointDetector`", theirs_s / ours_s, 3)


def against_typhoon(name, signal):
    """It rounds the samples to bins, so it agrees only on a signal that has been so rounded."""
    counter, whole, binned = Rainflow(), at_once(signal), BIN_MPA * np.round(signal / BIN_MPA)
    ours = concatenate([counter.feed(chunk) for chunk in chunked(signal)])
    require(np.array_equal(pairs(ours.range, ours.mean), pairs(whole.range, whole.mean)), name)
    theirs = Counter()
    for (one, other), count in typhoon(chunked(binned.astype(np.float32))).to_dict().items():
        theirs[abs(one - other)] += count
    del theirs[0]
    require(theirs == Counter(at_once(binned).range.tolist()), name)
    ours_s, theirs_s = best_times(
        partial(in_chunks, chunked(signal)), partial(typhoon, chunked(signal.astype(np.float32)))
    )
    peer = f"typhoon-rainflow's `RainflowContext`, bins of {BIN_MPA:g} MPa"
    return faster(f"the same in chunks of {CHUNK}, unbinned", peer, theirs_s / ours_s, 1.2)


def growth(name, signal_of):
    short, long = (chunked(signal_of(samples)) for samples in (SAMPLES // 10, SAMPLES))
    short_s, long_s = best_times(partial(in_chunks, short), partial(in_chunks, long))
    return longer(f"count 10 million in chunks, {name}", "1 million", long_s / short_s, 15)


def rows():
    noise = np.random.default_rng(0).normal(0, 50, SAMPLES)
    for name, signal in (("white noise", noise), ("road-like", road_like(noise))):
        yield against_pylife(name, signal)
        yield against_typhoon(name, signal)
    yield growth("white noise", lambda n: noise[:n])
    yield growth(
        "ringing down, so that none closes", lambda n: np.arange(n, 0, -1) * (-1.0) ** np.arange(n)
    )

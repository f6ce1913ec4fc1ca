"""A vehicle's speed, in km/h against seconds, and the distance that it gives."""

import numpy as np

from axlegauge.signals.block import Samples, Stretch

# Between two readings that lie further apart than this, the speed is not known.
LONGEST_STEP_S = 10.0
# Readings that come sooner after the last than this add nothing.
SHORTEST_STEP_S = 0.9
FASTEST_KMH = 300.0


def steps_of(speed_kmh: Stretch) -> tuple[Samples, Samples]:
    """Return the seconds and the mean speed of each step between readings that are close enough."""
    steps_s, values = np.diff(speed_kmh.times_s), speed_kmh.values
    known = steps_s <= LONGEST_STEP_S
    return steps_s[known], ((values[:-1] + values[1:]) / 2)[known]


def distance_km(speed_kmh: Stretch) -> float:
    """Return the distance that was covered while the speed was known."""
    steps_s, means_kmh = steps_of(speed_kmh)
    return float(steps_s @ means_kmh) / 3600


def speed_at(speed_kmh: Stretch, times_s: Samples) -> Samples:
    """Return the speed at those times, with NaN where it is not known."""
    ends_s = np.concatenate([[-np.inf], speed_kmh.times_s, [np.inf]])
    known = np.diff(ends_s)[np.searchsorted(speed_kmh.times_s, times_s, "right")] <= LONGEST_STEP_S
    return np.where(known, np.interp(times_s, speed_kmh.times_s, speed_kmh.values), np.nan)


def during(speed_kmh: Stretch, start_s: float, length_s: float) -> Stretch:
    """Return that span of the readings, timed from its start, with a reading at each known end."""
    times_s = speed_kmh.times_s - start_s
    times_s = np.concatenate([[0], times_s[(times_s > 0) & (times_s < length_s)], [length_s]])
    values = np.interp(times_s + start_s, speed_kmh.times_s, speed_kmh.values)
    kept = np.ones(len(values), dtype=bool)
    kept[[0, -1]] = ~np.isnan(speed_at(speed_kmh, times_s[[0, -1]] + start_s))
    return Stretch(times_s[kept], values[kept])

"""A simulated ride as a history that `analyze` reads."""

from collections.abc import Iterator

import numpy as np

from axlegauge.design.ride import CHANNEL, Ride, description

_ROWS_AT_ONCE = 20_000


def ride_csv(ride: Ride) -> Iterator[str]:
    """Yield the ride as CSV.

    The mark of simulated data goes under the headings, because other programs want those first.
    """
    words = " ".join(description(ride.summary).replace(",", "").replace('"', "").split())
    yield f"time_s,distance_km,{CHANNEL}\n# simulated {words}\n"
    for start in range(0, len(ride.load_kn), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        times_s = (start + np.arange(len(ride.load_kn[part]))) / ride.summary.rate_hz
        rows = np.column_stack([times_s, ride.distance_km[part], ride.load_kn[part]])
        yield ("%.12g,%.7f,%.3f\n" * len(rows)) % tuple(rows.ravel().tolist())

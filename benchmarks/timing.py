"""Times rivals in turn, so that a busy moment of the machine falls on them all."""

import time
from typing import NamedTuple


class Row(NamedTuple):
    """A line of the table. `met` is None where there is no target."""

    work: str
    against: str
    result: str
    target: str = ""
    met: bool | None = None


def best_times(*jobs, rounds=5):
    """The shortest time of each job, in seconds."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for at, job in enumerate(jobs):
            started = time.perf_counter()
            job()
            best[at] = min(best[at], time.perf_counter() - started)
    return best


def require(same, what):
    if not same:
        raise SystemExit(f"The two sides disagree on {what}, so their times mean nothing.")


def faster(work, against, ratio, least=None):
    result = f"{ratio:.0f}× as fast" if ratio >= 100 else f"{ratio:.2f}× as fast"
    return Row(work, against, result, *([f"{least}×", ratio >= least] if least else []))


def longer(work, against, ratio, most):
    result = f"{ratio:.2f}× as long" if most < 2 else f"{ratio:.1f}× as long"
    return Row(work, against, result, f"at most {most}×", ratio <= most)

"""Times rivals in turn, so that a busy moment of the machine falls on them all."""

import time


def best_times(jobs, rounds=5):
    """The shortest time of each job, in seconds."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - started)
    return best

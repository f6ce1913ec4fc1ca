"""Waiting for what a test needs, so that no outcome depends on the machine's speed.

Wait for a condition, never for a number of seconds. Where a time itself is checked, read the clock
before and after the event, and assert that the time lies between the two.
"""

import os
import time

# The one deadline of every wait, request and process. It only ends a test that has already failed.
PATIENCE_S = float(os.environ.get("TEST_PATIENCE_S", "180"))


def wait_for(condition, seconds=PATIENCE_S):
    """Ask until the condition gives something true, and return that."""
    deadline_s, pause_s = time.monotonic() + seconds, 0.02
    while not (result := condition()):
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(pause_s)
        pause_s = min(1.5 * pause_s, 0.2)  # the asking must not starve what is waited for
    return result


def settles_at(read, expected):
    """Assert that `read()` comes to equal `expected`. A failure shows the last reading."""
    deadline_s = time.monotonic() + PATIENCE_S
    while (found := read()) != expected:
        assert time.monotonic() < deadline_s, f"{found!r} never became {expected!r}"
        time.sleep(0.1)

"""The counter's inner loop in plain Python: the specification of _loop.c, and its stand-in."""

import math

import numpy as np

from axlegauge.signals.block import Samples


def close_cycles(
    samples: Samples, residue: Samples, depth: int, table: Samples, used: int
) -> tuple[int, int]:
    """Push samples onto residue[:depth] and take out the cycles that the four-point rule closes.

    Their ranges, means and counts go into the three rows of `table`, from the column `used` on.
    Returns the new `depth` and `used`. The residue needs room for depth + len(samples) points, and
    the table for half as many cycles. An infinite sample raises OverflowError and changes nothing.

    The residue's last point is only the furthest that the signal has gone so far. It may close a
    cycle already, since going further cannot open that cycle again. So the residue is the whole
    state, and any chunking of the samples gives the same cycles in the same order.
    """
    if np.isinf(samples).any():
        raise OverflowError("a sample is infinite")
    stack = residue.data  # a memoryview: indexing it gives plain floats, and is much faster
    ranges, means, counts = (row.data for row in table)
    for d in samples.tolist():
        if math.isnan(d) or (depth >= 1 and d == stack[depth - 1]):
            continue
        if depth >= 2 and (d > stack[depth - 1]) == (stack[depth - 1] > stack[depth - 2]):
            depth -= 1  # still going the same way, so the last point was no reversal
        while depth >= 3:
            a, b, c = stack[depth - 3], stack[depth - 2], stack[depth - 1]
            # b-c is a cycle if it lies within a-d. Comparing points, not ranges, rounds nothing.
            if not ((a <= c and b <= d) if c < b else (a >= c and b >= d)):
                break
            ranges[used], means[used], counts[used] = abs(b - c), (b + c) / 2, 1.0
            used += 1
            depth -= 2
        stack[depth] = d
        depth += 1
    return depth, used

"""The counter's inner loop in plain Python: the specification of _loop.c, and its stand-in."""

import math

from axlegauge.signals.block import Samples


def close_cycles(
    samples: Samples, residue: Samples, depth: int, ranges: Samples, means: Samples
) -> tuple[int, int]:
    """Push samples onto residue[:depth] and take out the cycles that the four-point rule closes.

    Returns the new depth and the number of cycles written to `ranges` and `means`. The residue
    needs room for depth + len(samples) points, and the other two for half as many.

    The residue's last point is only the furthest that the signal has gone so far. It may close a
    cycle already, since going further cannot open that cycle again. So the residue is the whole
    state, and any chunking of the samples gives the same cycles in the same order.
    """
    stack = residue.data  # a memoryview: indexing it gives plain floats, and is much faster
    closed = 0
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
            ranges[closed] = abs(b - c)
            means[closed] = (b + c) / 2
            closed += 1
            depth -= 2
        stack[depth] = d
        depth += 1
    return depth, closed

"""The report's pictures, as PNG. No user's text goes into them: that is in their captions."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from matplotlib import rc_context
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure

from axlegauge.fatigue.analysis.breakdown import Breakdown, Matrix
from axlegauge.fatigue.analysis.moments import Moments
from axlegauge.report.paper import WIDTH_CM
from axlegauge.signals.figures import sig_figs

_SIGNAL, _DAMAGE, _INK = "#0b4f9c", "#b3140f", "#0c1116"
# Matplotlib's settings and fonts are shared by all threads.
_DRAWING = threading.Lock()


@contextmanager
def _drawing(height_cm: float, png: io.BytesIO) -> Iterator[Figure]:
    """Yield a figure as wide as the page, and save it into `png` afterwards."""
    with _DRAWING, rc_context({"font.size": 8, "axes.axisbelow": True, "grid.color": "#d9dee4"}):
        figure = Figure((WIDTH_CM / 2.54, height_cm / 2.54), dpi=200, layout="constrained")
        yield figure
        figure.savefig(png, format="png")


def trace_png(moments: Moments) -> bytes:
    """Draw the stress against time, over the share of the damage at each moment."""
    low, high = np.array([moments.low_mpa, moments.high_mpa], dtype=np.float64)
    edges = moments.step_s * np.arange(len(low) + 1)
    with _drawing(7, png := io.BytesIO()) as figure:
        trace, damage = figure.subplots(2, sharex=True, height_ratios=(3, 1.3))
        present = ~np.isnan(low)
        if (low == high)[present].all():  # every sample has a slot of its own
            trace.plot(edges[:-1][present], low[present], color=_SIGNAL, linewidth=0.8)
        else:
            trace.stairs(high, edges, baseline=low, fill=True, color=_SIGNAL, linewidth=0.3)
        damage.stairs(100 * np.array(moments.shares), edges, fill=True, color=_DAMAGE)
        trace.use_sticky_edges = False
        trace.set(ylabel="stress, MPa", xlim=(0, edges[-1]))
        damage.set(
            xlabel="time, s" if moments.timed else "sample", ylabel="damage, %", ylim=(0, None)
        )
        trace.grid()
        damage.grid()
        figure.align_ylabels()
    return png.getvalue()


def matrix_png(matrix: Matrix) -> bytes:
    """Draw the rainflow matrix: the number of cycles by range and mean."""
    counts = np.ma.masked_equal(np.array(matrix.counts), 0)
    ranges, means = np.array(matrix.range_edges_mpa), np.array(matrix.mean_edges_mpa)
    shades = LinearSegmentedColormap.from_list("cycles", ["#e3edf8", _SIGNAL])
    scale = LogNorm(counts.min(), max(counts.max(), 10 * counts.min()))
    with _drawing(8, png := io.BytesIO()) as figure:
        axes = figure.subplots()
        axes.pcolormesh(means, ranges, counts, cmap=shades, norm=scale, edgecolors="white", lw=0.5)
        for row, column in zip(*counts.nonzero(), strict=True):
            count = float(counts[row, column])
            axes.text(
                means[column : column + 2].mean(),
                ranges[row : row + 2].mean(),
                f"{count:.0f}" if 100 <= count < 1e6 else sig_figs(count),
                color="white" if scale(count) > 0.55 else _INK,
                fontsize=6.5,
                ha="center",
                va="center",
            )
        axes.set(xlabel="mean, MPa", ylabel="range, MPa", xticks=means, yticks=ranges)
    return png.getvalue()


def spectrum_png(breakdown: Breakdown, life_blocks: float | None, block: str) -> bytes:
    """Draw how many cycles reach each amplitude, against the S-N curve."""
    reached, curve = breakdown.exceedance, breakdown.sn_curve
    cycles, amplitudes = np.array(reached.cycles), reached.amplitude_mpa
    cycles, amplitudes = np.append(min(cycles[0], 1) / 2, cycles), [amplitudes[0], *amplitudes]
    with _drawing(8, png := io.BytesIO()) as figure:
        axes = figure.subplots()
        axes.step(cycles, amplitudes, color=_SIGNAL, linewidth=1.8, label=f"cycles in {block}")
        right = max(1e8, 2 * cycles[-1])
        if life_blocks and 1 < life_blocks < 1e9:
            axes.step(
                cycles * life_blocks, amplitudes, ":", color=_SIGNAL, label="cycles in the life"
            )
            right = max(right, min(2 * cycles[-1] * life_blocks, 1e12))
        line, levels = list(curve.cycles), list(curve.amplitude_mpa)
        if curve.ends_at_limit:
            line, levels = [*line, max(right, line[-1])], [*levels, levels[-1]]
        axes.plot(line, levels, "--", color=_INK, linewidth=1.2, label="S-N curve")
        axes.set(xscale="log", xlim=(cycles[0], right), ylim=(0, None))
        axes.set(xlabel="cycles", ylabel="equivalent amplitude, MPa")
        axes.grid()
        axes.legend(loc="upper right")
    return png.getvalue()

"""Design results and comparisons as pictures for a file. No user's text goes into them."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from axlegauge.design.correspondence import Correspondence
from axlegauge.design.distributions import variate
from axlegauge.design.life_fit import LifeFit
from axlegauge.design.sweep import SpeedSweep
from axlegauge.fatigue.analysis.comparison import HistoryComparison
from axlegauge.formats.io.output_file import require_suffix, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf")

_SIGNAL, _HARM = "#0b4f9c", "#b3140f"
_PERCENTS = np.array([0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 50, 80, 95, 99, 99.9])


@contextmanager
def _plot(path: Path | io.BytesIO, title: str, *, simulated: bool) -> Iterator["Axes"]:
    """Yield axes to draw on, and then save them in the format of the path's suffix, or as PNG."""
    from matplotlib.figure import Figure

    suffix = require_suffix(path, *SUFFIXES) if isinstance(path, Path) else ".png"
    figure = Figure((7, 4.5), dpi=150, layout="constrained")
    axes = figure.subplots()
    yield axes
    axes.set_title(title + " (simulated)" * simulated)
    axes.grid(which="both", color="#d9dee4")
    axes.set_axisbelow(True)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    figure.savefig(picture := io.BytesIO(), format=suffix[1:])
    if isinstance(path, Path):
        write_file(path, picture.getvalue())
    else:
        path.write(picture.getvalue())


def plot_sweep(sweep: SpeedSweep, path: Path) -> None:
    """Draw the life against the speed."""
    with _plot(path, "Life against speed", simulated=True) as axes:
        lives_km = [one.life_km or np.nan for one in sweep.speeds]
        axes.plot([one.speed_kmh for one in sweep.speeds], lives_km, "o-", color=_SIGNAL)
        for status, height, marker in (("no-damage", 0.97, "^"), ("no-verdict", 0.03, "x")):
            if speeds := [one.speed_kmh for one in sweep.speeds if one.life_status == status]:
                place, label = axes.get_xaxis_transform(), status.replace("-", " ")
                axes.plot(speeds, [height] * len(speeds), marker, transform=place, label=label)
        axes.set(xlabel="speed, km/h", ylabel=f"life by {sweep.settings.rule}, km")
        if not np.isnan(lives_km).all():
            axes.set_yscale("log")


def plot_fit(fit: LifeFit, path: Path) -> None:
    """Draw the lives and their fitted distribution as a probability plot."""
    normal = fit.distribution == "lognormal"
    title = f"{'Lognormal' if normal else 'Weibull'} probability plot"
    with _plot(path, title, simulated=fit.simulated) as axes:
        heights = [one.variate for one in fit.line]
        low, high = np.transpose([one.interval for one in fit.line])
        bounds = f"{100 * fit.confidence:g} % bounds" + ", borrowed" * (fit.bounds == "borrowed")
        axes.fill_betweenx(heights, low, high, color=_SIGNAL, alpha=0.15, linewidth=0, label=bounds)
        axes.plot([one.life for one in fit.line], heights, color=_SIGNAL, label="fit")
        lives, places = np.transpose([(one.life, one.variate) for one in fit.points])
        axes.plot(lives, places, "o", color=_HARM, markersize=4, label="failures")
        axes.set_yticks(variate(_PERCENTS / 100, normal=normal), [f"{p:g}" for p in _PERCENTS])
        axes.set(xscale="log", xlabel="life", ylabel="failed, %", ylim=(heights[0], heights[-1]))


def plot_correspondence(found: Correspondence, path: Path) -> None:
    """Draw the life in service against the cycles on the bench."""
    with _plot(
        path, f"Service against bench, by {found.method}", simulated=found.simulated
    ) as axes:
        points = [*found.points, *filter(None, [found.required])]
        cycles, lives_km = np.transpose(sorted((one.cycles, one.life_km) for one in points))
        axes.loglog(cycles, lives_km, color=_SIGNAL)
        if required := found.required:
            axes.plot(required.cycles, required.life_km, "o", color=_HARM, label="required")
        axes.set(xlabel="bench life, cycles", ylabel="service life, km")


def plot_comparison(found: HistoryComparison, path: Path | io.BytesIO) -> None:
    """Draw the exceedance spectra of both histories, on their common basis."""
    title = "Spectra of A and B" + f" (trust: {found.trust})" * (found.trust != "good")
    with _plot(path, title, simulated=found.simulated) as axes:
        for name, side, colour, line in (("A", found.a, _SIGNAL, "-"), ("B", found.b, _HARM, "--")):
            if side.range_mpa:
                # Each range holds from the cycles that exceed it up to those that reach it.
                cycles = [side.exceeding[0] / 2, *side.exceeding, side.exceeding[-1]]
                ranges_mpa = [side.range_mpa[0], *side.range_mpa, 0]
                label = f"{name}, life: {side.life_in_words}"
                axes.step(cycles, ranges_mpa, line, where="pre", color=colour, label=label)
        axes.set(xscale="log", ylim=(0, None), ylabel="stress range, MPa")
        axes.set_xlabel(f"cycles per {found.per} that reach the range")

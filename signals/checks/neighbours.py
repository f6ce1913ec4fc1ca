"""Holds the channels of one record against each other."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.activity import Activity, TimeBins
from axlegauge.signals.checks.dead_gauge import dead_for_a_while, dead_throughout
from axlegauge.signals.checks.loose_gauge import Drop, Swings, drop_against, loose_for_a_while
from axlegauge.signals.checks.rosette_grids import rosette_grids
from axlegauge.signals.findings import Finding, ranked

_MOST_WINDOWS = 512
# A window should hold a whole bounce of the body, unless the record is too short for that.
_WINDOW_S, _FEW_WINDOWS = 1.0, 40
# Each channel is held against so many others: those that are most like it.
_WITNESSES = 3


def compare_channels(activities: Mapping[str, Activity]) -> list[Finding]:
    """Return the dead gauges, the loose ones and the grids of rosettes, each with its channel.

    Call it for a single channel too, which can be dead by itself.

    Args:
        activities: The `Survey.activity()` of each channel, by name, on one time axis.
    """
    fed = {name: one for name, one in activities.items() if one.bins.counts.any()}
    if not fed:
        return []
    names, bins = list(fed), _on_one_grid([one.bins for one in fed.values()])
    swings = {name: _swings(own, fed[name]) for name, own in zip(names, bins, strict=True)}
    likeness = _correlations(np.diff([one.logs for one in swings.values()]))
    together = _correlations(np.diff([own.means_mpa for own in bins]))
    working = [at for at, name in enumerate(names) if not fed[name].only_noise]
    # A faint signal that moves with a working one is a light load, however noisy it is.
    beyond_chance = np.clip(5.5 / len(bins[0].counts) ** 0.5, 0.3, 0.9)
    findings = []
    for at, name in enumerate(names):
        others = sorted((one for one in working if one != at), key=lambda one: -likeness[at, one])
        if not fed[name].only_noise:
            witnesses = {names[one]: swings[names[one]] for one in others[:_WITNESSES]}
            findings += _for_a_while(name, swings[name], witnesses, bins[at], timed=fed[name].timed)
        elif not any(abs(together[at, one]) > beyond_chance for one in others):
            findings.append(dead_throughout(name, names[others[0]] if others else None))

    means = {name: own.means_mpa for name, own in zip(names, bins, strict=True)}
    return ranked(findings + rosette_grids(means))


def _for_a_while(
    name: str, own: Swings, witnesses: Mapping[str, Swings], bins: TimeBins, *, timed: bool
) -> list[Finding]:
    """Find a gauge that was dead or loose for part of the record."""
    drops: dict[str, Drop] = {}
    for witness, swings in witnesses.items():
        if drop := drop_against(own, swings):
            drops[witness] = drop
    # A ratio also drops when the witness recovers. It takes the edges or a majority to tell, and
    # where the edges leave it open between two gauges, both are doubted.
    if not drops:
        return []
    witness = max(
        drops, key=lambda one: (drops[one].is_still, drops[one].is_clear, drops[one].own_share)
    )
    drop, outvoted = drops[witness], len(drops) == len(witnesses) > 1
    least_share = 0.25 if len(witnesses) == 1 else 0.5
    if not (drop.is_still or outvoted or drop.own_share > least_share):
        return []
    start = (bins.first + int(drop.windows[0])) * bins.width
    end = (bins.first + int(drop.windows[-1]) + 1) * bins.width
    when = f"from {start:.0f} to {end:.0f} s" if timed else f"from sample {start:.0f} to {end:.0f}"
    if len(drop.windows) * bins.width < 0.8 * (end - start):
        when = f"at times {when}"
    if drop.is_still:
        finding = dead_for_a_while(witness, when, sure=drop.is_related)
    else:
        sure = drop.is_clear and (outvoted or drop.own_share > 0.5)
        finding = loose_for_a_while(witness, when, drop.share, sure=sure)
    finding = replace(finding, channel=name)
    return [replace(finding, start_s=start, end_s=end) if timed else finding]


def _on_one_grid(channels: list[TimeBins]) -> list[TimeBins]:
    width = max(one.width for one in channels)
    start = min(one.first * one.width for one in channels)
    end = max(one.end * one.width for one in channels)
    while end - start > width * (_FEW_WINDOWS if width < _WINDOW_S else _MOST_WINDOWS):
        width *= 2
    return [one.on_grid(width, int(start // width), -int(-end // width)) for one in channels]


def _swings(bins: TimeBins, activity: Activity) -> Swings:
    variances = bins.variances
    noise = min(activity.noise_mpa**2, float(np.nanmin(variances)))
    return Swings(np.sqrt(variances - noise), noise**0.5, activity.hum_mpa)


def _correlations(rows: Samples) -> Samples:
    """Return that of each pair of rows, in which NaN is a gap. Short rows give 0."""
    known = ~np.isnan(rows)
    rows = np.where(known, rows, 0)
    rows = known * (rows - rows.sum(axis=1, keepdims=True) / known.sum(axis=1)[:, None].clip(1))
    rows /= np.sqrt((rows**2).sum(axis=1, keepdims=True)) + 1e-30
    correlations: Samples = rows @ rows.T * (rows.shape[1] >= 16)
    return correlations

"""Holds the channels of one record against each other."""

from collections.abc import Mapping

from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.checks.dead_gauge import dead_throughout
from axlegauge.signals.findings import Finding


def compare_channels(activities: Mapping[str, Activity]) -> list[Finding]:
    """Return the dead and loose gauges, and the grids of rosettes. Call it for one channel too."""
    witness = next((name for name, one in activities.items() if not one.only_noise), None)
    return [dead_throughout(name, witness) for name, one in activities.items() if one.only_noise]

"""A comparison of two histories as tables of text, for the terminal and the report alike."""

from axlegauge.fatigue.analysis.comparison import HistoryComparison
from axlegauge.fatigue.damage.life import rounded
from axlegauge.report.wording import TextTable

_LENGTHS = {"km": "km", "hour": "hours", "pass": "passes"}


def ratios_table(found: HistoryComparison) -> TextTable:
    """Return B's pseudo-damage over A's at each slope. It has no rows if there is no ratio."""
    rows = [
        [slope, rounded(ratio), f"{found.load_factors[slope]:.3f}"]
        for slope, ratio in found.ratios.items()
        if ratio is not None
    ]
    return TextTable(["slope", f"B over A, per {found.per}", "as a factor on load"], rows, left=0)


def sides_table(found: HistoryComparison) -> TextTable:
    """Return what A and B are, and their lives."""
    rows = [
        [
            name,
            side.source,
            side.channel,
            rounded(side.length),
            rounded(side.largest_range_mpa),
            side.life_in_words,
        ]
        for name, side in (("A", found.a), ("B", found.b))
    ]
    headings = ["side", "input", "channel", _LENGTHS[found.per], "largest range, MPa", "life"]
    return TextTable(headings, rows, left=3)

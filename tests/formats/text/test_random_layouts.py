import os
import random

import numpy as np
import pytest

from axlegauge.formats.history.history import History
from axlegauge.formats.tables.cycle_table import open_input
from axlegauge.signals.errors import Field, InputError

from support.layouts import write_history

EXAMPLES = int(os.environ.get("SOAK_LAYOUTS", 1000))


def outcome(path, written):
    """Return `read` or `asked`, or else what was wrong."""
    try:
        history, found = open_input(path), []
        if not isinstance(history, History):
            return "taken for a table of cycles"
        for group in history.groups(history.require_signals()):
            table, timeline = np.concatenate(list(history.read(group)), axis=1), history.timeline
            for at, values in zip(group, table.tolist(), strict=True):
                found.append((values, history.channel(at).unit, timeline.period_s, timeline.missed))
    except InputError as error:
        names_an_option = any(isinstance(part, Field) for part in error.args)
        return "asked" if names_an_option else f"refused: {error}"
    if any(one.severity != "note" and one.field for one in history.findings):
        return "asked"
    for values, unit in zip(written.channels, written.units, strict=True):
        period_s = written.rate_hz and pytest.approx(1 / written.rate_hz)
        same = [one[1:] for one in found if one[0] == values]
        # A unit that was not found is asked for when the channel is rated.
        if same not in ([(unit, period_s, 0)], [(None, period_s, 0)]):
            return f"{(unit, period_s, 0)} was read as {same}"
    return "read"


def test_a_history_in_a_random_layout_comes_back_or_draws_a_question(save):
    asked = 0
    for seed in range(EXAMPLES):
        written = write_history(random.Random(seed))
        result = outcome(save(written.text), written)
        assert result in ("read", "asked"), f"seed {seed}:\n{written.text[:800]}"
        asked += result == "asked"
    assert asked < EXAMPLES / 8

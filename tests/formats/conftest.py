from types import SimpleNamespace

import numpy as np
import pytest

from axlegauge.formats.history.history import History
from axlegauge.formats.text.dialect import DialectOptions


@pytest.fixture(scope="session")
def read(save):
    """Reads text or bytes as a file. `columns` has each channel's samples, None where missing."""

    def read(content, **options):
        history = History(save(content), DialectOptions(**options))
        signals = history.require_signals()
        values = np.concatenate(list(history.read(signals)), axis=1)
        channels = [history.channel(at) for at in signals]
        return SimpleNamespace(
            headings=[(channel.name, channel.unit) for channel in channels],
            columns=[[None if np.isnan(x) else x for x in row] for row in values.tolist()],
            period_s=history.timeline.period_s,
            missed=history.timeline.missed,
            findings=history.findings,
            warnings="\n".join(history.warnings),
        )

    return read

"""The C reader of plain numbers, against Python's float() and the reader that it spares."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from axlegauge.formats.model.source import Column
from axlegauge.formats.text import rows
from axlegauge.formats.text.dialect import Dialect
from axlegauge.formats.text.layout import Layout
from axlegauge.formats.text.lines import LineBatch
from axlegauge.signals.channel import Channel

pytestmark = pytest.mark.skipif(not rows.COMPILED, reason="it was installed with no compiler")

NUMBER = r"[-+]?([0-9]{1,22}(\.[0-9]{0,22})?|\.[0-9]{1,30})([eE][-+]?[0-3]?[0-9]{1,2})?"


@settings(max_examples=500)
@given(st.from_regex(NUMBER, fullmatch=True) | st.floats(-1e9, 1e9).map(repr))
@example("9007199254740993")
@example("18446744073709551617")
@example("1e23")
@example("-0.0")
def test_a_number_is_read_to_the_last_bit(number):
    for decimal in ".,":
        table = np.empty((1, 1))
        assert rows.read_numbers(f"{number}\n".replace(".", decimal), ";", decimal, b"\1", table)
        assert table.tobytes() == np.float64(float(number)).tobytes()


@pytest.mark.parametrize(("delimiter", "decimal"), [",.", ";,", "\t.", " .", " ,"])
@pytest.mark.parametrize("chosen", [[1], [2, 0]])
def test_whatever_it_reads_is_what_reading_cell_by_cell_gives(delimiter, decimal, chosen):
    columns = [Column(Channel(name, None), "numbers", True) for name in "abc"]
    reader = rows.RowReader(
        Layout(Dialect(delimiter, decimal), columns, 0, frozenset(), []), chosen
    )
    rng, read = np.random.default_rng(0), 0
    for _ in range(1500):
        text = list("1.5|-20|3e2\n4|.5|6.\n".replace(".", decimal).replace("|", delimiter))
        for at in rng.integers(len(text) - 1, size=rng.integers(1, 3)):
            text[at] = rng.choice(["", *"0.,; \t\n-+e#x−\0"]) + text[at] * int(rng.integers(2))
        batch = LineBatch("".join(text))
        if (values := reader._parse_in_c(batch)) is not None:
            read += 1
            assert values.T.tolist() == reader._parse_line_by_line(batch.lines, 1).tolist(), (
                batch.text
            )
    assert 100 < read < 1000

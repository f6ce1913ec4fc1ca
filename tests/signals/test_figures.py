import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.signals.figures import sig_figs

from support.source import MODULES


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (100.0, 2, "100"),
        (99.7, 2, "100"),
        (-1234.5, 3, "-1230"),
        (0.25, 3, "0.25"),
        (3.14159e-7, 2, "3.1e-07"),
        (2.5e30, 3, "2.5e+30"),
    ],
)
def test_only_an_outsize_number_has_an_exponent(value, digits, text):
    assert sig_figs(value, digits) == text


@given(st.floats(1e-3, 9e8), st.integers(1, 6))
def test_an_everyday_number_keeps_its_figures(value, digits):
    assert "e" not in sig_figs(value, digits)
    assert float(sig_figs(value, digits)) == pytest.approx(value, rel=0.501 * 10 ** (1 - digits))


def test_no_message_rounds_with_a_format_that_writes_100_as_1e02():
    """A rounding that goes straight back into a float is no text."""
    found = []
    for path in MODULES:
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if re.search(r"(?<!float\(f.)\{[^{}]*:[-+ z]*\.[1-5]g\}", line):
                found.append(f"{path.name}:{number}")
    assert found == [], "Use sig_figs"

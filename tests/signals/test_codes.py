"""The table of codes is that of the source and of the manual."""

import ast
import re

from axlegauge.signals.codes import CODES

from support.shared import ROOT
from support.source import MODULES, tree_of

MAKERS = re.compile(r"\b(note|doubtful|bad|judge|Finding)\b")


def codes_in_the_source():
    for file in MODULES:
        for call in (one for one in ast.walk(tree_of(file)) if isinstance(one, ast.Call)):
            if MAKERS.search(ast.unparse(call.func)):
                given = [*call.args[:1], *(one.value for one in call.keywords if one.arg == "code")]
                texts = (str(one.value) for one in given if isinstance(one, ast.Constant))
                yield from (text for text in texts if " " not in text)


def test_every_code_that_is_given_is_in_the_table_and_no_other():
    assert set(codes_in_the_source()) == set(CODES)


def test_the_manual_has_the_same_table():
    page = (ROOT / "docs" / "trust.md").read_text().partition("## Codes")[2]
    assert dict(re.findall(r"(?m)^\| `([a-z-]+)` \| (.*) \|$", page)) == CODES

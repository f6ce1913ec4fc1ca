"""Holds what a service answers now against what an earlier one answered."""

import json

import numpy as np
import pytest

# A later release may word these better.
PROSE = {"verdict", "warnings", "in_words", "remedy"}


def assert_within(old, new, where):
    """An answer may have gained fields."""
    if isinstance(old, dict):
        for key in old.keys() - PROSE:
            assert_within(old[key], new[key], f"{where} {key}")
    elif isinstance(old, list):
        for one, other in zip(old, new, strict=True):
            assert_within(one, other, where)
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), where


def assert_answers(client, answers):
    for path, text in answers.items():
        answer = client.get(path).raise_for_status()
        if "/samples" in path:
            old, new = (
                np.loadtxt(one.splitlines()[1:], delimiter=",") for one in (text, answer.text)
            )
            np.testing.assert_allclose(new, old, rtol=1e-12, err_msg=path)
        else:
            assert_within(json.loads(text), answer.json(), path)

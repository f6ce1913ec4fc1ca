from dataclasses import fields
from typing import Literal, get_args, get_origin

import pytest

from axlegauge.api.routes.options import list_options
from axlegauge.calibration import Conversion
from axlegauge.fatigue import Settings
from axlegauge.fatigue.curves.materials import find_material
from axlegauge.formats import count_files, read_duty
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.jobs.declaration import declarations
from axlegauge.jobs.design_options import AllocateOptions
from axlegauge.jobs.file_options import FileOptions, FormOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.signals import InputError

from support.command import refusal_of, run


@pytest.mark.parametrize(
    ("kind", "target"),
    [(RatingOptions, Settings), (SignalOptions, Conversion), (FormOptions, DialectOptions)],
)
def test_every_option_fills_a_field_of_its_own(kind, target):
    filled = [one.fills or name for name, one in declarations(kind).items()]
    filled = [name for name in filled if name != "logger"]  # it stands for the others
    assert len(set(filled)) == len(filled)
    assert set(filled) <= {one.name for one in fields(target)}


def test_the_choices_on_offer_are_those_that_are_accepted():
    for one in fields(RatingOptions):
        accepted = get_args(one.type)[0]
        if get_origin(accepted) is Literal:
            assert set(declarations(RatingOptions)[one.name].choices) == set(get_args(accepted))


def test_every_option_is_a_flag_and_a_field_of_the_forms():
    names = [
        one.name for kind in (FileOptions, SignalOptions, RatingOptions) for one in fields(kind)
    ]
    assert [one.name for one in list_options().items] == names
    shown = run("analyze", "--help").out.split()
    assert [name for name in names if "--" + name.replace("_", "-") not in shown] == []


def test_a_form_is_told_the_kind_unit_default_and_what_a_rule_needs():
    offered = {one.name: one for one in list_options().items}
    kinds = [offered[name].kind for name in ("knee", "despike", "rule", "sheet")]
    assert kinds == ["number", "switch", "choice", "text"]
    assert (offered["modulus"].unit, offered["modulus"].default) == ("MPa", 210_000)
    needs = {one.value: one.needs for one in offered["rule"].choices}
    assert (needs["miner"], needs["falling-limit"]) == (None, "falling_limit")


def test_zero_switches_off_a_filter_but_is_a_value_of_other_options():
    base = Settings(low_pass_hz=40, drift_window_s=60)
    found = RatingOptions(low_pass=0, psi=0).settings(find_material, base)
    assert (found.low_pass_hz, found.drift_window_s, found.psi) == (None, 60, 0)


def test_a_refusal_names_its_option_as_each_face_spells_it(tmp_path):
    (file := tmp_path / "run.txt").write_text("0\n200\n-200\n0\n")
    (duty := tmp_path / "duty.toml").write_text(
        '[[road]]\nfile = "run.txt"\nshare = 1\ndistance_km = 1\n'
    )
    assert "with --unit" in refusal_of("analyze", file)
    for work, words in ((lambda: count_files(file), "option"), (lambda: read_duty(duty), "key")):
        with pytest.raises(InputError, match=f"the {words} “unit”") as refused:
            work()
        assert refused.value.field == "unit"


def test_a_refusal_lists_all_the_options_that_are_lacking():
    with pytest.raises(InputError, match="needs the option “parts”, the option “variation”"):
        AllocateOptions(life=1e5, reliability=0.9, units=2).allocation()

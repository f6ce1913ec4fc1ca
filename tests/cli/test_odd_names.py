"""Names that are not UTF-8, files that are nested without end, and consoles that lack letters."""

import io
import os
import socket
from contextlib import redirect_stderr, redirect_stdout

import numpy as np
import pytest
from pydantic_core import from_json

from axlegauge.cli.commands import COMMANDS
from axlegauge.cli.console import spell_missing_signs
from axlegauge.cli.main import main
from axlegauge.records.db.store import Store

from support.command import refusal_of, result_of

# “мост” as an old Windows share spells it.
ODD = os.fsdecode("мост".encode("cp1251"))
RATED = "@.csv --distance 2"


def on_console(encoding, *arguments):
    """Return the exit code, and the bytes of standard output and of standard error."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ended:
        main(list(arguments))
    return ended.value.code, out.buffer.getvalue(), err.buffer.getvalue()


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("odd") / ODD).mkdir()
    stress = 100 + 150 * np.sin(np.arange(2000) / 5) * np.sin(np.arange(2000) / 130)
    for name, text in {
        "@.csv": "time_s,σ мост (MPa)\n"
        + "".join(f"{at / 200},{x}\n" for at, x in enumerate(stress)),
        "@-steps.csv": "load_kn,stress_mpa\n0,0\n50,40.1\n100,79.9\n150,120\n",
        "@-lives.csv": "life,failed\n10,1\n20,1\n35,1\n40,0\n",
        "@-tests.csv": "stress_mpa,cycles\n300,1e4\n250,3e4\n200,1.1e5\n150,6e5\n120,2e6\n",
        "@-road.csv": "distance_m,elevation_m\n0,0\n5,0.02\n10,0\n20,0\n",
        "@-steel.toml": "endurance_limit_mpa = 90\nknee_cycles = 2e6\nslope = 5\npsi = 0.1\n",
        "run.csv": "stress_mpa\n0\n300\n0\n",
        "@-duty.toml": '[[road]]\nname = "мост"\nfile = "run.csv"\ndistance_km = 1\nshare = 1\n',
    }.items():
        (folder / name.replace("@", ODD)).write_text(text, "utf-8")
    return folder


@pytest.fixture
def command(inputs, monkeypatch):
    """Gives a line's words, with the odd name for @, in a folder that has that name too."""
    monkeypatch.chdir(inputs)
    return lambda line: line.replace("@", ODD).split()


@pytest.mark.parametrize(
    "line",
    [
        "info @.csv",
        f"analyze {RATED} --report @.docx",
        "analyze @.csv run.csv --material @-steel.toml",
        "count @.csv --method from-to",
        "psd @.csv",
        "compare @.csv run.csv --plot @.svg --report @-both.docx",
        "mix @-duty.toml --report @-duty.docx",
        "bench-plan @-duty.toml --target 1000 --coefficient 0.8 --output @-plan",
        "batch @.csv --workers 1 --output @-table.xlsx",
        "batch @.csv --workers 1 --output @-table.csv",
        "calibrate @-steps.csv",
        "material fit @-tests.csv --psi 0.1 --runout 2e6",
        "material compare @-steel.toml 10khsnd-housing",
        "design weibull @-lives.csv --plot @-lives.svg",
        "simulate --road @-road.csv --output @-ride.csv",
        "design sweep --road @-road.csv --speeds 20 --coefficient 1 --plot @-sweep.svg",
    ],
)
def test_a_command_takes_any_name_and_its_json_is_valid_on_any_console(command, line):
    code, out, err = on_console("cp866", *command(line), "--json")
    assert code == 0, err
    assert from_json(out.decode("ascii"))  # this reader refuses half of a surrogate pair
    if "--report" not in line and "--plot" not in line:
        assert on_console("cp1252", *command(line))[0] == 0


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "npy", "parquet", "rsp", "mf4"])
def test_every_format_is_written_and_read_under_such_a_name(command, suffix):
    assert on_console("cp1252", *command(f"export @.csv --output @-copy.{suffix}"))[0] == 0
    (channel,) = result_of(*command(f"info @-copy.{suffix}"))["channels"][-1:]
    assert channel["samples"] == 2000


@pytest.mark.parametrize(
    "line",
    [
        "info @-absent.csv",
        "analyze @.csv --channel @",
        "analyze @.csv --material @",
        "analyze @.csv --unit @",
        "material save 10khsnd-housing --name @ --output @-saved.toml",
        "check --data @-absent",
        "token add @ --data @-store",
    ],
)
def test_a_refusal_that_quotes_such_a_name_is_printed(command, line):
    code, out, err = on_console("utf-8", *command(line))
    assert (code, out) == (2, b"")
    assert "error" in err.decode().lower()


def test_an_address_with_such_bytes_is_refused(command):
    with socket.socket() as own:  # it holds a port, and does not listen
        own.bind(("127.0.0.1", 0))
        assert refusal_of(*command(f"pull http://127.0.0.1:{own.getsockname()[1]}/@ @-mirror"))


def test_a_store_may_lie_in_such_a_folder(command, inputs):
    Store(inputs / ODD).close()
    for line in ("backup @-copy --data @", "check --data @-copy", "housings --data @"):
        code, _, err = on_console("cp866", *command(line))
        assert code == 0, err


@pytest.mark.parametrize(
    "text",
    [
        "a = " + "[" * 5000 + "]" * 5000,
        "a = " + "{b = " * 5000 + "1" + "}" * 5000,
        "a" + ".b" * 100_000 + " = 1",
        "[" + "'a b' . " * 5000 + "c]",
        "slope = " + "9" * 5000,
        "name = 0x" + "f" * 5000,
        "a = '" + "x" * 900_000 + "'\nb = '" + "x" * 900_000 + "'",
    ],
    ids=["lists", "tables", "key", "heading", "digits", "hexadecimal", "long"],
)
@pytest.mark.parametrize(
    "line", ["mix %", "design vehicle %", "analyze run.csv --material %", "info run.csv --logger %"]
)
def test_a_toml_file_without_end_is_refused_by_name(command, inputs, line, text):
    (inputs / "deep.toml").write_text(text)
    refusal = refusal_of(*command(line.replace("%", "deep.toml")))
    assert "deep.toml" in refusal
    assert len(refusal) < 1000


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("cp1252", "-5 µe ± 2 “sigma_1” 10^-6 m/s² 120 ohm é ????"),
        ("cp866", '-5 ue +/- 2 "sigma_1" 10^-6 m/s^2 120 ohm e мост'),
    ],
)
def test_a_sign_that_the_console_lacks_is_spelt_out(encoding, shown):
    with redirect_stdout(out := io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)):
        spell_missing_signs()
        print("−5 µε ± 2 “σ_₁” 10⁻⁶ m/s² 120 Ω é мост", end="")
    assert out.buffer.getvalue().decode(encoding) == shown


@pytest.mark.parametrize("encoding", ["cp1252", "cp866"])
def test_no_help_loses_a_sign(encoding):
    for words in COMMANDS:
        whole, spelt = (on_console(one, *words.split(), "-h")[1] for one in ("utf-8", encoding))
        assert spelt.count(b"?") == whole.count(b"?"), words

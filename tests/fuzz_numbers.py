"""Fuzzes the C parser of numbers under the address and undefined-behaviour sanitizers.

Usage: python tests/fuzz_numbers.py SECONDS [SEED]

It builds its own copy of the parser with gcc. Whatever that accepts must be what Python reads.
"""

import os
import random
import subprocess
import sys
import sysconfig
import tempfile
import time
from array import array
from importlib import import_module
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "formats" / "text" / "_numbers.c"
PIECES = [*"0123456789+-.,eE \t\n;|\0µ", "e308", "e-324", "e99999", "0" * 62, "9" * 20, "nan"]


def number(chance: random.Random, decimal: str) -> str:
    whole, part = (str(chance.getrandbits(chance.choice([1, 10, 53, 64, 100]))) for _ in range(2))
    power = chance.choice(
        ["", "", f"e{chance.randint(-30, 30)}", f"E{chance.randint(-400, 400):+}"]
    )
    digits = chance.choice([whole, whole + decimal, decimal + part, whole + decimal + part])
    return chance.choice(["", "", "-", "+", " "]) + digits + power


def try_one(read_numbers, chance: random.Random) -> bool:
    """Parse one random table, perhaps spoilt, and return whether it was accepted."""
    delimiter, decimal = chance.choice([",.", ";,", ";.", "\t,", "\t.", " .", " ,", "|.", "\x1f,"])
    width, rows = chance.randint(1, 5), chance.randint(0, 5)
    text = "".join(
        delimiter.join(number(chance, decimal) for _ in range(width)) + "\n" for _ in range(rows)
    )
    for _ in range(chance.choice([0, 1, 1, 2, 8])):
        at = chance.randint(0, len(text))
        text = text[:at] + chance.choice(PIECES) + text[at + chance.choice([0, 1, 4, 999]) :]
    wanted = bytes(chance.random() < 0.7 for _ in range(width))
    rows = max(rows + chance.choice([0] * 8 + [-1, 1]), 0)
    table = array("d", bytes(8 * rows * sum(wanted)))
    if not read_numbers(text, delimiter, decimal, wanted, table):
        return False
    lines = [line.split(delimiter.strip(" ") or None) for line in text.split("\n")[:-1]]
    assert [len(cells) for cells in lines] == [width] * rows, repr(text)
    right = [
        float(row[at].replace(decimal, ".")) for at in range(width) if wanted[at] for row in lines
    ]
    assert table.tobytes() == array("d", right).tobytes(), repr(text)
    return True


def fuzz(seconds: float, seed: int) -> None:
    read_numbers, chance = import_module("_numbers").read_numbers, random.Random(seed)
    end, tried, accepted = time.monotonic() + seconds, 0, 0
    while time.monotonic() < end:
        tried, accepted = tried + 1, accepted + try_one(read_numbers, chance)
    print(f"{tried} tables, {accepted} accepted, {time.process_time():.0f} s of CPU, no fault")


def build_and_fuzz(seconds: str, seed: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        flags = "-O1 -g -shared -fPIC -fsanitize=address,undefined -fno-sanitize-recover=all"
        include, built = sysconfig.get_path("include"), f"{folder}/_numbers.abi3.so"
        subprocess.run(["gcc", *flags.split(), "-I", include, SOURCE, "-o", built], check=True)
        runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True)
        sanitized = os.environ | {
            "LD_PRELOAD": runtime.strip(),
            "ASAN_OPTIONS": "detect_leaks=0",
            "PYTHONMALLOC": "malloc",  # so that the sanitizer knows where each buffer ends
            "PYTHONPATH": folder,
        }
        command = [sys.executable, __file__, "--built", seconds, seed]
        return subprocess.run(command, env=sanitized, timeout=float(seconds) + 300).returncode


if __name__ == "__main__":
    if sys.argv[1] == "--built":
        fuzz(float(sys.argv[2]), int(sys.argv[3]))
    else:
        sys.exit(build_and_fuzz(sys.argv[1], "".join(sys.argv[2:]) or "0"))

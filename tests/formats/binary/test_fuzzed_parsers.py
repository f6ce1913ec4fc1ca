"""Feeds mutated files to the parsers that are the project's own, in this process.

A parser may read a file or refuse it. Any other error fails, although the worker would catch it.
SOAK_FUZZ_S gives the seconds for each parser, in place of a fixed number of files.
"""

import os
import random
import re
import time
from contextlib import closing, suppress
from functools import partial
from itertools import count

import numpy as np
import pytest

from axlegauge.formats.binary.catman import CatmanReader
from axlegauge.formats.binary.famos import FamosReader
from axlegauge.formats.binary.mdf_blocks import repairs
from axlegauge.formats.binary.reader import DamageError
from axlegauge.formats.binary.rpc3 import Rpc3Reader
from axlegauge.formats.binary.tdms import end_of_segments
from axlegauge.formats.io.unpacking import FileChunks
from axlegauge.signals import InputError

from support import instruments, saved

SOAK_S = float(os.environ.get("SOAK_FUZZ_S", "0"))
NUMBERS = [0, 1, 2, 3, 6, 8, 11, 13, 24, 64, 255, 2**15, 2**31 - 1, 2**32, 2**52, 2**63, -1]
SPELLED = [*(b"%d" % one for one in NUMBERS), b"", b"0.5", b"1e999", b"-1e308", b"1e-320", b"nan"]
FLOATS = [np.nan, np.inf, -1e308, 1e308, 5e-324, -1e6]


def read_through(reader_class, path):
    with closing(reader_class(path)) as reader:
        for group in reader.contents.groups:
            rows = sum(piece.shape[1] for piece in reader.pieces(group, group.columns))
            assert rows == group.rows <= path.stat().st_size


def walk_blocks(path):
    assert all(0 < place < path.stat().st_size for place in repairs(path))


def mdf_in_blocks(path):
    from asammdf import MDF, Signal

    with MDF(version="4.10") as file:
        file.configure(write_fragment_size=64)
        rows = np.arange(20.0)
        file.append([Signal(rows, rows, "MPa", "a", conversion={"a": 2, "b": 1})])
        file.save(path.with_suffix(".mf4"), overwrite=True).replace(path)


def walk_container(path):
    """The walks over TDMS's segments and a zip's directory."""
    if path.read_bytes()[:2] == b"TD":
        assert end_of_segments(path)[0] <= path.stat().st_size
    else:
        assert sum(map(len, FileChunks(path))) <= 64 << 20


def catman_mixed(path):
    values = [0.0, 1, 2, 3]
    kinds = [("time", "s", 2), ("a", "MPa", 2), ("a", "MPa", 4), ("b", "µm/m", 8)]
    instruments.catman_of(path, *((name, unit, values, 1, width) for name, unit, width in kinds))


PARSERS = {
    "catman": (partial(read_through, CatmanReader), [instruments.catman, catman_mixed]),
    "famos": (partial(read_through, FamosReader), [instruments.famos, instruments.famos_mixed]),
    "rpc3": (
        partial(read_through, Rpc3Reader),
        [saved.rpc, partial(saved.rpc, kind=int, omit_samples_param=True)],
    ),
    "mdf_blocks": (walk_blocks, [saved.mdf, mdf_in_blocks]),
    "containers": (walk_container, [saved.tdms, instruments.zipped_csv]),
}


def mutated(whole, chance):
    data = bytearray(whole)
    for _ in range(chance.choice([1, 1, 1, 2, 3, 8])):
        at, kind = chance.randrange(len(data) + 1), chance.randrange(10)
        if kind < 4 and (numbers := list(re.finditer(rb"[-\d.]+", data))):
            (start, end), new = chance.choice(numbers).span(), chance.choice(SPELLED)
            numbers.clear()
            padded = data[end : end + 1] == b"\0"
            data[start : max(end, start + len(new) * padded)] = new.ljust(padded * (end - start))
        elif kind < 6:
            width = chance.choice([1, 2, 4, 8])
            number = chance.choice([*NUMBERS, chance.randrange(len(whole))]) % 256**width
            data[at : at + width] = number.to_bytes(width, "little")
        elif kind == 6:
            data[at : at + 8] = np.float64(chance.choice(FLOATS)).tobytes()
        elif kind == 7:
            data[at : at + 1] = chance.randbytes(1)
        elif kind == 8:
            del data[at : at + chance.choice([1, 16, len(data)])]
        else:
            lines = bytes(data).split(b"\r\n")
            lines.insert(chance.randrange(len(lines)), lines.pop(chance.randrange(len(lines))))
            data = bytearray(b"\r\n".join(lines))
    # Most changes to a key of FAMOS would otherwise end at the check of its length.
    relength = lambda key: b"%s%d,%s;\r\n" % (key[1], len(key[2]), key[2])  # noqa: E731
    keys = re.compile(rb"(\|[CN]\w,\d+,)\d+,(.*?);\r\n", re.DOTALL)
    return keys.sub(relength, bytes(data)) if chance.random() < 0.9 else bytes(data)


@pytest.mark.parametrize("name", PARSERS)
def test_a_mutated_file_is_read_or_refused(tmp_path, name):
    (parse, writers), path, seeds = PARSERS[name], tmp_path / "run", []
    for write in writers:
        write(path)
        seeds.append(path.read_bytes())
    chance, read, slowest_s = random.Random(1), 0, 0.0
    end_s, first_s = time.monotonic() + SOAK_S, time.process_time()
    for tried in count(1):
        path.write_bytes(mutated(chance.choice(seeds), chance))
        start_s = time.process_time()
        with suppress(DamageError, InputError):
            parse(path)
            read += 1
        slowest_s = max(slowest_s, time.process_time() - start_s)
        if tried >= 300 and time.monotonic() > end_s:
            break
    used_s = time.process_time() - first_s
    print(f"{name}: {tried} files, {read} read, {used_s:.0f} s of CPU, slowest {slowest_s:.3f} s")
    assert 0 < read < tried

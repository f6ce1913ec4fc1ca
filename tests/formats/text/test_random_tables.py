import gzip

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from axlegauge.signals import InputError

NAMES = {"cp1251": ["Балка", "Цапфа", "Картер"], "cp1252": ["Brücke", "Trémie", "Länge"]}
UNITS = {"cp1251": ["МПа", "кН", "мкм/м"], "cp1252": ["N/mm²", "µm/m", "kN"]}
HEADINGS = ["{} ({})", "{} [{}]", "{} / {}"]


@st.composite
def tables(draw):
    width, page = draw(st.integers(1, 3)), draw(st.sampled_from(list(NAMES)))
    # In hundredths, and never one of the loggers' codes, which are whole or end in nines.
    value = st.integers(-(10**8), 10**8).filter(lambda n: n % 100 not in (0, 1, 10, 25, 75, 90, 99))
    cell = st.one_of(value, value, value, st.none())
    rows = draw(st.lists(st.lists(cell, min_size=width, max_size=width), min_size=4, max_size=20))
    rows[0] = draw(st.lists(value, min_size=width, max_size=width))
    channels = list(zip(NAMES[page], UNITS[page], strict=True))[:width]
    return page, channels, [[None if n is None else n / 100 for n in row] for row in rows]


@st.composite
def saved_tables(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    page, channels, rows = draw(tables())
    delimiter, decimal = one_of(",", ";", "\t", "|", "   "), one_of(".", ",")
    spaced = delimiter == "   "
    thousands = one_of("", "", "'", "," if decimal == "." else ".", *([] if spaced else [" "]))
    quoted = one_of(False, False, True) or delimiter in (decimal, thousands)
    missing = one_of("NaN", "#N/A", *([] if spaced else [""]))
    assume(not (spaced and quoted))

    def number(value):
        marks = str.maketrans({",": thousands, ".": decimal})
        return missing if value is None else f"{value:,.2f}".translate(marks)

    def line(cells):
        return delimiter.join(f'"{cell}"' if quoted else cell for cell in cells) + trailing

    trailing, form = one_of("", "", delimiter), one_of(*HEADINGS, None)
    per_s, time_unit = one_of((1, "s"), (1000, "ms"))
    named = [("Time", time_unit), *channels]
    if form:
        heading = [line(form.format(*pair) for pair in named)]
    else:
        heading = [line(part) for part in zip(*named, strict=True)]
    body = [line(map(number, [at * per_s / 4, *row])) for at, row in enumerate(rows)]
    for extra in draw(st.lists(st.sampled_from([[""], ["# paused"], heading]), max_size=2)):
        at = draw(st.integers(1, len(body)))
        body[at:at] = extra
    end = one_of("\n", "\r\n", "\r")
    text = end.join([*one_of([], ["Axle test", ""], ["# gain 200"]), *heading, *body])
    text += one_of(end, end * 2, end + "\x1a", "")
    content = text.encode(one_of("utf-8", "utf-8-sig", "utf-16", "utf-16-le", page))
    return one_of(bytes, gzip.compress)(content), channels, rows


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(saved_tables())
def test_a_random_table_in_a_random_dialect_is_read_back(read, saved):
    content, channels, rows = saved
    table = read(content)
    assert (table.headings, table.columns) == (channels, list(map(list, zip(*rows, strict=True))))
    assert (table.period_s, table.missed) == (0.25, 0)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(saved_tables(), st.data())
def test_a_random_table_that_is_spoilt_is_read_or_refused_and_raises_nothing_else(
    read, saved, data
):
    content = bytearray(saved[0])
    at = data.draw(st.integers(0, len(content) - 1))
    content[at : at + data.draw(st.sampled_from([1, 5, 10_000]))] = data.draw(st.binary(max_size=3))
    try:
        table = read(bytes(content))
    except InputError:
        return
    assert len(set(map(len, table.columns))) == 1

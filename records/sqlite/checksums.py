"""A checksum over each whole row, for every table that has the column `row_checksum`.

Triggers on the writing connection keep it, so no code that writes has to. Code that reads passes
the whole row to `sound` or to `document_in`. docs/store.md gives the formula.
"""

import sqlite3
import struct
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import TypeAdapter

from axlegauge.records.sqlite.errors import MEND_IT, damaged

COLUMN = "row_checksum"

Row = dict[str, Any]
Value = TypeVar("Value")

_POLYNOMIAL = 0xEDB88320
# In a longer message the chance is over 1 in 1000 that worse damage passes for one flipped bit.
_MOST_MENDED_BYTES = 500_000


def is_sound(row: Mapping[str, Any]) -> bool:
    """Return whether a whole row is as it was written. One from before format 4 cannot tell."""
    return row.get(COLUMN) is None or bool(row[COLUMN] == zlib.crc32(_message(row)))


def sound(row: Row, what: str, remedy: str = MEND_IT) -> Row:
    """Return the row, or raise `DamagedError` for `what` it holds, such as `The duty`."""
    if not is_sound(row):
        raise damaged(what, remedy)
    return row


def document_in(
    row: Row, kind: TypeAdapter[Value], what: str, remedy: str = MEND_IT, column: str = "document"
) -> Value:
    """Return the value whose JSON is in a column of a sound row, or raise `DamagedError`."""
    document = sound(row, what, remedy)[column]
    try:
        return kind.validate_json(document)
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise damaged(what, remedy) from error


def tables_with_checksums(connection: sqlite3.Connection) -> list[str]:
    sql = (
        "SELECT t.name FROM sqlite_master AS t, pragma_table_info(t.name, 'main') AS c "
        "WHERE t.type = 'table' AND c.name = ?"
    )
    return [name for (name,) in connection.execute(sql, [COLUMN])]


def keep_checksums(connection: sqlite3.Connection) -> None:
    """Have each row that this connection writes from now on get its checksum.

    A row that was damaged stays so when some of its columns are updated. Only replacing it helps.
    """
    for table in tables_with_checksums(connection):
        names = _define_function(connection, table)
        new, old = (_call(table, names, row) for row in ("NEW.", "OLD."))
        for name, event, value in (
            ("insert", "INSERT", new),
            ("update", f"UPDATE OF {', '.join(names)}", f"{new} + ifnull(OLD.{COLUMN} - {old}, 0)"),
        ):
            connection.execute(
                f"CREATE TEMP TRIGGER {table}_checksum_{name} AFTER {event} ON main.{table} BEGIN "
                f"UPDATE {table} SET {COLUMN} = {value} WHERE rowid = NEW.rowid; END"
            )


def add_checksums(connection: sqlite3.Connection, tables: Iterable[str]) -> None:
    """Give those tables the column, and each of their rows its checksum. It is for migrations."""
    for table in tables:
        connection.execute(f"ALTER TABLE {table} ADD COLUMN {COLUMN} INTEGER")
        checksum = _call(table, _define_function(connection, table), "")
        connection.execute(f"UPDATE {table} SET {COLUMN} = {checksum}")


def mended(row: Row) -> Row | None:
    """Return a damaged row as it was written, if just one bit of it has flipped."""
    message = _message(row)
    if (right := with_bit_restored(message, row[COLUMN])) is None:
        return None
    found, at = dict(row), 0
    for name, value in _covered(row):
        start = at + len(_heading(name, b""))
        at = start + len(_as_bytes(value))
        if isinstance(value, int | float):
            (found[name],) = struct.unpack(_number_format(value), right[start:at])
        else:
            found[name] = text_of(right[start:at]) if isinstance(value, str) else right[start:at]
    return found | {COLUMN: zlib.crc32(right)} if _message(found) == right else None


def with_bit_restored(message: bytes, checksum: object) -> bytes | None:
    """Return the message that has this CRC-32, if one bit of either is all that has changed.

    A flipped bit changes the CRC by a pattern that depends only on its distance from the end.
    """
    if not isinstance(checksum, int) or len(message) > _MOST_MENDED_BYTES:
        return None
    change, pattern = (zlib.crc32(message) ^ checksum) % 2**64, 1
    if change.bit_count() <= 1:
        return message
    for bit in reversed(range(8 * len(message))):
        pattern = pattern >> 1 ^ (_POLYNOMIAL if pattern & 1 else 0)
        if pattern == change:
            right = bytearray(message)
            right[bit // 8] ^= 1 << bit % 8
            return bytes(right)
    return None


def text_of(stored: bytes) -> str:
    """Decode stored text, keeping the bytes that are not UTF-8. It is each connection's factory."""
    return stored.decode(errors="surrogateescape")


def legible(value: object) -> str:
    """Return a value of a damaged row as a short line of text that can be shown."""
    return "".join(one if one.isprintable() else "?" for one in str(value)[:200])


def _define_function(connection: sqlite3.Connection, table: str) -> list[str]:
    """Define the SQL function for a table's checksum, and return the columns that it takes."""
    sql = "SELECT name FROM pragma_table_info(?, 'main') WHERE name != ?"
    names = [name for (name,) in connection.execute(sql, [table, COLUMN])]

    def checksum(*values: object) -> int:
        return zlib.crc32(_message(dict(zip(names, values, strict=True))))

    connection.create_function(f"{table}_checksum_{len(names)}", len(names), checksum)
    return names


def _call(table: str, names: list[str], row: str) -> str:
    # As bytes, because Python refuses an argument whose text is no longer UTF-8.
    value = "CASE typeof({0}) WHEN 'text' THEN CAST({0} AS BLOB) ELSE {0} END"
    return f"{table}_checksum_{len(names)}({', '.join(value.format(row + n) for n in names)})"


def _covered(row: Mapping[str, Any]) -> list[tuple[str, Any]]:
    # Nulls are left out, so a later format can add a column without touching any row.
    return [(name, row[name]) for name in sorted(row) if name != COLUMN and row[name] is not None]


def _message(row: Mapping[str, Any]) -> bytes:
    parts: list[bytes] = []
    for name, value in _covered(row):
        data = _as_bytes(value)
        parts += _heading(name, data), data
    return b"".join(parts)


def _heading(name: str, data: bytes) -> bytes:
    return name.encode(errors="replace") + len(data).to_bytes(4, "little")


def _as_bytes(value: str | bytes | float) -> bytes:
    if isinstance(value, str):
        return value.encode(errors="surrogateescape")
    # Adding 0 turns -0.0, which SQLite does not keep, into 0.0.
    return value if isinstance(value, bytes) else struct.pack(_number_format(value), value + 0)


def _number_format(value: float) -> str:
    return "<q" if isinstance(value, int) else "<d"

"""What a reader can find in a file: one function for each code.

A finding is `doubtful` if the reading may be wrong in a way that changes a life, and a `note` if
ordinary, sound files give rise to it too.
"""

from collections.abc import Iterable
from dataclasses import replace

from axlegauge.signals.findings import Finding, Severity


def file_guess(severity: Severity, message: str, remedy: str, field: str | None = None) -> Finding:
    """The file can be read in more than one way, and the likeliest was taken."""
    return Finding(
        code="file-guess", severity=severity, message=message, remedy=remedy, field=field
    )


def rows_left_out(
    severity: Severity, message: str, remedy: str, field: str | None = None
) -> Finding:
    """Some rows were not read as samples."""
    return Finding(
        code="rows-left-out", severity=severity, message=message, remedy=remedy, field=field
    )


def channel_left_out(message: str, remedy: str, field: str | None = None) -> Finding:
    """A column, a channel or a sheet was not read. Those that were read are whole."""
    return Finding(
        code="channel-left-out", severity="note", message=message, remedy=remedy, field=field
    )


def cut_off_file(severity: Severity, message: str, remedy: str) -> Finding:
    """The file may have lost its end."""
    return Finding(code="cut-off-file", severity=severity, message=message, remedy=remedy)


def missing_code(severity: Severity, message: str, remedy: str | None) -> Finding:
    """A channel holds a value that loggers write for a missing sample, such as -9999."""
    return Finding(
        code="missing-code", severity=severity, message=message, remedy=remedy, field="missing"
    )


def uneven_time(severity: Severity, message: str, remedy: str, field: str | None = None) -> Finding:
    """Time repeats, changes its rate, runs backwards or is absent in places."""
    return Finding(
        code="uneven-time", severity=severity, message=message, remedy=remedy, field=field
    )


def missing_classes(message: str) -> Finding:
    """A class table lacks classes at its top or in its middle, so cycles may have been lost."""
    remedy = "Give the table with all of its rows."
    return Finding(code="missing-classes", severity="doubtful", message=message, remedy=remedy)


UNUSED_SHEET = Finding(
    code="unused-option",
    severity="note",
    field="sheet",
    message="It has no sheets, so the choice of a sheet was not used.",
    remedy="Leave that option out.",
)
NEVER_FINISHED = cut_off_file(
    "doubtful",
    "The logger never finished it, as after a power cut. Its end may be missing.",
    "Check that it is as long as the run was.",
)


def in_file(findings: Iterable[Finding], name: str) -> list[Finding]:
    """Return each finding once, with the file's name before its message."""
    return [replace(one, message=f"{name}: {one.message}") for one in dict.fromkeys(findings)]

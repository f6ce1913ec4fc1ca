"""Files in and out: histories, tables, logs, and material and vehicle files.

A reader gives what a file holds, in the file's own units. Deciding what to do with it is a job, in
`axlegauge.jobs`, and wording a result belongs in `axlegauge.report`. This package is also the
public face of those two, so that a notebook has one place to import its file functions from.
"""

from importlib import import_module
from typing import Any

from axlegauge.compat.old_paths import serve_old_paths

# Each public name is imported when it is first used. __init__.pyi repeats them for type checkers.
_DEFINED_IN = {
    "count_files": "axlegauge.jobs.analysis",
    "read_duty": "axlegauge.jobs.duty_file",
    "read_material": "axlegauge.formats.config.material_file",
    "read_road": "axlegauge.formats.tables.road_file",
    "read_vehicle": "axlegauge.formats.config.vehicle_file",
    "write_report": "axlegauge.report.writing",
}
__all__ = list(_DEFINED_IN)


def __getattr__(name: str) -> Any:
    if name not in _DEFINED_IN:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_DEFINED_IN[name]), name)


def __dir__() -> list[str]:
    return list(__all__)


serve_old_paths()

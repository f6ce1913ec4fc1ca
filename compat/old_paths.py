"""Keeps each released name importable from the module that defined it at its release.

An old module has no file. It is made when it is imported, and takes its names from the package
that exports them, so the table needs no change when a name moves once more.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each module that has moved, with the public names that it defined.
OLD_PATHS = {
    "axlegauge.fatigue.assessment": ("Assessment", "ChannelAssessment"),
    "axlegauge.fatigue.bench": ("BenchTarget", "plan_bench", "short_history_kn"),
    "axlegauge.fatigue.breakdown": ("break_down",),
    "axlegauge.fatigue.counted": ("assess", "count_stress"),
    "axlegauge.fatigue.cycles": ("Cycles",),
    "axlegauge.fatigue.duty": ("Duty",),
    "axlegauge.fatigue.estimates": ("PartFactors", "estimate_steel", "part_from_specimen"),
    "axlegauge.fatigue.histograms": ("histogram",),
    "axlegauge.fatigue.materials": ("Material",),
    "axlegauge.fatigue.multiaxial": ("combined_life",),
    "axlegauge.fatigue.rainflow": ("Rainflow", "count_cycles"),
    "axlegauge.fatigue.roads": ("Road",),
    "axlegauge.fatigue.settings": ("Settings",),
    "axlegauge.fatigue.sn_fit": ("fit_sn_curve",),
    "axlegauge.fatigue.spectral": ("analyze_spectrum", "spectral_lives"),
    "axlegauge.fatigue.strain_life": ("StrainLifeCurve", "notch_life"),
    "axlegauge.fatigue.usage": ("life_used",),
    "axlegauge.formats.analysis": ("count_files",),
    "axlegauge.formats.duty_file": ("read_duty",),
    "axlegauge.formats.material_file": ("read_material",),
    "axlegauge.formats.results": ("write_report",),
    "axlegauge.formats.road_file": ("read_road",),
    "axlegauge.formats.vehicle_file": ("read_vehicle",),
}


def old_names_of(path: str) -> Callable[[str], Any]:
    """Return the `__getattr__` for a room whose path was once that of a module in the table."""

    def find(name: str) -> Any:
        if name not in OLD_PATHS[path]:
            raise AttributeError(f"module {path!r} has no attribute {name!r}")
        return getattr(import_module(path.rpartition(".")[0]), name)

    return find


class _OldPathImporter:
    """Finds and makes the modules of the table. Python asks it last, so a real file wins."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in OLD_PATHS else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        find = old_names_of(module.__name__)
        vars(module).update({name: find(name) for name in OLD_PATHS[module.__name__]})


_IMPORTER = _OldPathImporter()


def serve_old_paths() -> None:
    """Make the table's modules importable. Each package that has lost a module calls this."""
    if _IMPORTER not in sys.meta_path:
        sys.meta_path.append(_IMPORTER)

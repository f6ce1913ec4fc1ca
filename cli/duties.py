"""Opening a duty file, whose roads may be records in a store."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from axlegauge.cli.options import default_data
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.jobs.duty_file import RoadOptions, read_duty_with

if TYPE_CHECKING:
    from axlegauge.records.db.store import Store


def open_store(data: Path | None) -> "Store":
    """Open the store read-only, so that the service may be running meanwhile."""
    from axlegauge.records.db.store import Store

    return Store(data or default_data("store"), read_only=True)


def open_duty(
    path: Path,
    data: Path | None,
    accept: Iterable[str] | None = None,
    target_km: float | None = None,
) -> tuple[Duty, "Store | None"]:
    """Return the duty in a file, and the store if a road is a record and it had to be opened.

    The codes in `accept` are added to those that the file accepts, and `target_km` takes the place
    of its required life.
    """
    store = cache(lambda: open_store(data))

    def count(record_id: str, options: RoadOptions, folder: Path) -> Counted:
        from axlegauge.records.services.roads import count_record

        return count_record(store(), record_id, options, folder)

    duty = read_duty_with(path, count, accept or (), target_km)
    return duty, store() if store.cache_info().currsize else None

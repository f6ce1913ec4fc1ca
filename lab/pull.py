"""Mirrors an appliance into a store: only what is new or has changed, and nothing is deleted."""

import math
import sqlite3
from dataclasses import dataclass, field
from typing import TypeVar
from urllib.parse import quote

from axlegauge.calibration.calibration import Calibration
from axlegauge.fatigue.curves.materials import Material
from axlegauge.lab.connection import Connection, ServiceError
from axlegauge.lab.pulled_materials import copy_duty, copy_materials, version_of
from axlegauge.records.db.codec import DamagedBlockError
from axlegauge.records.db.duties import SavedDuty
from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.archive import Archive, StoredBlocks
from axlegauge.records.upkeep.mirror import RecordCopy, appliances_of
from axlegauge.signals.errors import InputError
from axlegauge.signals.progress import report

_LEAST_FREE_BYTES = 10_000_000

Item = TypeVar("Item")


@dataclass(kw_only=True)
class PullSummary:
    """What a pull did: how many records were new, changed and unchanged, and why any failed."""

    appliance: str
    new: int = 0
    changed: int = 0
    unchanged: int = 0
    calibrations: int = 0
    block_bytes: int = 0
    failed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def pull(source: Connection, store: Store) -> PullSummary:
    """Copy the appliance's calibrations, records, materials and duties into the store.

    A record that cannot be copied is listed as failed. A broken connection raises `ServiceError`;
    what has come by then is kept, and is not asked for again.
    """
    summary = PullSummary(appliance=source.name)

    def listed(kind: type[Item], path: str) -> list[Item]:
        """Return a whole list, the oldest first."""
        pages = list(source.each_page(kind, f"/{path}"))
        if damaged := sum(page.damaged for page in pages):
            summary.failed.append(f"Left out as damaged on the appliance: {damaged} of its {path}.")
        return [item for page in pages for item in page.items][::-1]

    # The records first: no calibration that one of them needs can then be missing.
    records = listed(Record, "records")
    addresses = {
        source.name,
        *appliances_of(store, [one.id for one in records if not one.appliance]),
    }
    for calibration in listed(Calibration, "calibrations"):
        summary.calibrations += store.calibrations.save_pulled(calibration)
    for record in records:
        try:
            _pull_record(source, store, record, summary)
        except ServiceError as error:
            if error.status is None:
                message = f"{error} What has come is kept; pull again."
                raise ServiceError(message, code=error.code) from error
            if error.status != 404:  # 404 means that it was deleted meanwhile
                summary.failed.append(f"“{record.name}”: {error}")
        except (ValueError, KeyError, DamagedBlockError, sqlite3.IntegrityError) as error:
            cause = error if isinstance(error, InputError) else "It is damaged on the appliance."
            summary.failed.append(f"“{record.name}”: {cause}")
    renamed, warnings = copy_materials(store, listed(Material, "materials"), source.name, addresses)
    summary.warnings += warnings
    for duty in listed(SavedDuty, "duties"):
        copy_duty(store, duty, renamed)
    return summary


def _pull_record(source: Connection, store: Store, record: Record, summary: PullSummary) -> None:
    """Copy one record, going on from the last block that the store already has."""
    if record.damaged:
        raise DamagedBlockError
    copy, path = RecordCopy(store, record.id), f"/records/{quote(record.id, safe='')}"
    if copy.is_at(version_of(record)):
        summary.unchanged += 1
        return
    archive = source.get(Archive, f"{path}/archive")
    copy.begin(archive, record.appliance or source.name)
    for at, channel in enumerate(archive.channels):
        name, end_s = channel["name"], channel["end_s"] or 0
        last, from_s = archive.last_blocks[name], copy.reached_s(name)
        before_s = last.start_s if last else end_s
        while channel["end_s"] is not None and from_s < before_s:
            if store.free_bytes() < _LEAST_FREE_BYTES:
                raise InputError(f"The disk of {store.folder} is full.", code="disk-full")
            report(record.name, at + max(from_s, 0) / (end_s or 1), len(archive.channels))
            query = {"from_s": None if from_s == -math.inf else from_s, "before_s": before_s}
            page = source.get(StoredBlocks, f"{path}/blocks", channel=name, **query)
            copy.add(name, page.blocks, page.damaged)
            summary.block_bytes += sum(len(block.data) for block in page.blocks)
            from_s = math.inf if page.next_s is None or page.next_s <= from_s else page.next_s
        copy.add(name, [last] if last else [])
    report(record.name, 1, 1)
    summary.warnings += [
        f"“{record.name}”: {one}" for one in copy.finish(archive, version_of(record))
    ]
    summary.new += copy.is_new
    summary.changed += not copy.is_new

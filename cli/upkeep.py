"""`axlegauge backup`, `check`, `repair` and `restore`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from axlegauge.cli.duties import open_store
from axlegauge.cli.options import Data, Json, default_data
from axlegauge.cli.output import show, show_json


def backup(
    target: Annotated[Path, Argument(metavar="DIR", help="A new folder, best on another disk.")],
    data: Data = None,
    as_json: Json = False,
) -> None:
    """Copy the store, also while it records. The copy serves as a --data folder."""
    from axlegauge.records.upkeep.backup import back_up

    size = back_up(data or default_data("store"), target)
    if as_json:
        show_json({"folder": str(target), "bytes": size})
    else:
        show(f"Copied {size / 1e6:.1f} MB to {target}. `axlegauge check --data` verifies it.")


def check(data: Data = None, as_json: Json = False) -> None:
    """Verify a store's file, rows and samples, also while it records. Exits 1 if any is bad."""
    from axlegauge.records.upkeep.checking import check_store

    found = check_store(open_store(data))
    if as_json:
        show_json(asdict(found))
    else:
        for problem in found.problems:
            show(problem)
        show(
            f"The store is {'sound' if found.sound else 'damaged'}. Records: {found.records}, "
            f"blocks: {found.blocks}, samples: {found.samples}."
        )
        if not found.sound:
            show("Save what is left with `axlegauge repair`, and replace the card or the disk.")
    raise Exit(0 if found.sound else 1)


def repair(
    target: Annotated[Path, Argument(metavar="DIR", help="A new folder, best on another disk.")],
    data: Data = None,
    as_json: Json = False,
) -> None:
    """Write a mended copy of a damaged store, which stays as it is. Exits 1 if damage is left.

    A single flipped bit in a row is put right, and results and charts are made again.
    """
    from axlegauge.records.upkeep import repairing
    from axlegauge.records.upkeep.checking import check_store

    done = repairing.repair(data or default_data("store"), target)
    left = check_store(open_store(target)).problems
    if as_json:
        show_json({"folder": str(target), "problems": left} | asdict(done))
    else:
        for table, count in done.lost.items():
            show(f"Left out of the table {table}: {count} damaged rows, or stretches of them.")
        for problem in left:
            show(f"Still damaged: {problem}")
        show(f"Rows mended: {done.mended}. Results made again: {done.remade}.")
        show(f"Wrote {done.bytes / 1e6:.1f} MB to {target}. To use it, stop the service and run:")
        show(f"axlegauge restore {target}{' --force' * bool(left)}{f' --data {data}' * bool(data)}")
    raise Exit(1 if left or done.lost else 0)


def restore(
    backup: Annotated[Path, Argument(metavar="DIR", help="The folder of a backup.")],
    data: Data = None,
    force: Annotated[bool, Option("--force", help="Restore it even if it is damaged.")] = False,
    as_json: Json = False,
) -> None:
    """Check a backup, and put it in the store's place. Stop the service first.

    The store that was there is kept in a subfolder, and the password and the tokens stay.
    """
    from axlegauge.records.upkeep import restoring

    folder = data or default_data("store")
    aside = restoring.restore(backup, folder, force=force)
    if as_json:
        show_json({"folder": str(folder), "replaced": aside and str(aside)})
    else:
        show(f"Restored {backup} to {folder}.")
        if aside:
            show(f"The store that was there is in {aside}. Delete that once you no longer need it.")

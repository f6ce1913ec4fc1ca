"""`axlegauge backup` and `axlegauge check`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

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
    """Verify a store's file and every block in it, also while it records. Exits 1 if any is bad."""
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
            show("Back it up now, to keep what is left, and replace the card or the disk.")
    raise Exit(0 if found.sound else 1)

"""`axlegauge housings`"""

from dataclasses import asdict
from functools import partial

from axlegauge.cli.duties import open_store
from axlegauge.cli.options import Data, Json, grouped
from axlegauge.cli.output import show, show_json, show_table, warn
from axlegauge.fatigue.damage.life import percent
from axlegauge.formats.config.material_file import material_named
from axlegauge.jobs.options import RatingOptions, given


@grouped
def housings(*, data: Data = None, rating: RatingOptions, as_json: Json = False) -> None:
    """Show the share of its life that each housing in a store has used.

    With any of analyze's options, every record is counted afresh.
    """
    from axlegauge.records.services.housings import total_of

    store, options = open_store(data), rating if given(rating, RatingOptions) else None
    find = partial(material_named, among=store.materials.all())
    totals = [total_of(store, ids, options, find) for ids in store.housings().values()]
    if as_json:
        show_json({"items": [asdict(total) for total in totals]})
    elif not totals:
        show("No record in the store names a housing.")
    else:
        rows = (
            [
                total.name + " (simulated)" * total.simulated,
                total.critical_channel or "-",
                str(len(total.records)),
                "no verdict"
                if total.life_used is None
                else "at least " * total.at_least + percent(total.life_used, least=0),
            ]
            for total in totals
        )
        show_table(["housing", "critical channel", "records", "median life used"], rows, left=2)
    warn(f"{total.name}: {warning}" for total in totals for warning in total.warnings)

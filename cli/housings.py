"""`axlegauge housings`"""

from dataclasses import asdict, replace
from functools import partial

from axlegauge.cli.duties import open_store
from axlegauge.cli.options import Data, Json, Strict, grouped
from axlegauge.cli.output import show, show_json, show_table
from axlegauge.cli.trust import finish
from axlegauge.fatigue.damage.life import percent
from axlegauge.formats.config.material_file import material_named
from axlegauge.jobs.declaration import given
from axlegauge.jobs.options import RatingOptions
from axlegauge.signals.codes import known_codes
from axlegauge.signals.findings import Judged


@grouped
def housings(
    *, data: Data = None, rating: RatingOptions, strict: Strict = False, as_json: Json = False
) -> None:
    """Show the share of its life that each housing in a store has used.

    With any of analyze's options, every record is rated again.
    """
    from axlegauge.records.services.housings import totals_afresh
    from axlegauge.records.sqlite.errors import damaged

    known_codes(rating.accept or ())
    store, options = open_store(data), rating if given(rating, RatingOptions) else None
    find = partial(material_named, among=store.materials.all())
    found = totals_afresh(store, options, find)
    totals = found.items
    if found.damaged and not totals:
        raise damaged("Every record that may name a housing")
    of_all = Judged(
        findings=[
            replace(one, road=" / ".join(filter(None, (total.name, one.road))))
            for total in totals
            for one in total.findings
        ]
    )
    if as_json:
        show_json({"items": [asdict(total) for total in totals]} | asdict(of_all))
    elif not totals:
        show("No record in the store names a housing.")
    else:
        rows = (
            [
                total.name + " (simulated)" * total.simulated,
                total.critical_channel or "-",
                total.trust,
                str(len(total.records)),
                "no verdict"
                if total.life_used is None
                else "at least " * total.at_least + percent(total.life_used, least=0),
            ]
            for total in totals
        )
        show_table(["housing", "critical channel", "trust", "records", "life used"], rows, left=3)
        for total in (one for one in totals if one.target):
            show(f"{total.name}: {total.target and total.target.verdict}")
    finish(of_all, strict=strict)

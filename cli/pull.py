"""`axlegauge pull` and `axlegauge view`"""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from axlegauge.cli.options import Json, ServiceOptions, grouped
from axlegauge.cli.output import show, show_json, tell, warn


def pull(
    url: Annotated[str, Argument(metavar="URL", help="Such as http://axle1.local:8000.")],
    folder: Annotated[Path, Argument(metavar="DIR", help="One folder can hold many appliances.")],
    token: Annotated[
        str | None,
        Option("--token", metavar="TOKEN", envvar="AXLEGAUGE_TOKEN", help="One that may read."),
    ] = None,
    cert: Annotated[
        Path | None, Option(metavar="FILE", help="The appliance's certificate, for https.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Mirror an appliance: its records, raw counts, calibrations, materials and duties.

    Only what is new or has changed is fetched. It exits 1 if a record could not be copied.
    """
    from axlegauge.lab import pull as pulling
    from axlegauge.lab.connection import Connection
    from axlegauge.records.db.store import Store

    with closing(Connection(url, token, cert)) as source:
        source.request("GET", "/status")  # so that a wrong address leaves no folder behind
        with closing(Store(folder)) as store:
            done = pulling.pull(source, store)
    if as_json:
        show_json(asdict(done))
    else:
        show(
            f"Records of {done.appliance}: {done.new} new, {done.changed} changed, "
            f"{done.unchanged} unchanged; {done.block_bytes / 1e6:.1f} MB of samples."
        )
        show(f"To see them, run: axlegauge view --data {folder}")
    warn(done.warnings)
    for failure in done.failed:
        tell(f"error: {failure}")
    raise Exit(1 if done.failed else 0)


@grouped
def view(service: ServiceOptions) -> None:
    """Serve a store's records with no sampling: a mirror, a backup, or the lab's own uploads."""
    from axlegauge.cli.service import run

    run(service, None, simulated=False)

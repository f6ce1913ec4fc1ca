"""`axlegauge password` and `axlegauge token`"""

import os
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from axlegauge.cli.options import PORT, Data, Json, default_data
from axlegauge.cli.output import show, show_json, show_table, tell
from axlegauge.signals.errors import InputError

if TYPE_CHECKING:
    from axlegauge.api.credentials import Credentials


def password(
    data: Data = None,
    url: Annotated[
        str | None, Option("--url", metavar="URL", help="The address for the QR code.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Make a new password, and show it with a QR code of the address.

    Every tablet has to log in again. The service may be running.
    """
    from axlegauge.api.server import mdns_name

    url = url or f"http://{mdns_name()}:{PORT}"
    if len(url) > 200:
        raise InputError("The address may have 200 characters at most.")
    made = _credentials(data).reset_password()
    if as_json:
        show_json({"password": made, "url": url})
    else:
        show_password(made, url)


def show_password(made: str, url: str) -> None:
    """Print a new password, under a QR code of the appliance's address."""
    import segno

    segno.make(url, micro=False).terminal(compact=True, border=2)
    show(f"Address:  {url}\nPassword: {made}")
    show("Write it down: it is not shown again. `axlegauge password` makes another.")


def add(
    name: Annotated[str, Argument(metavar="NAME", help="Whose it is.")],
    role: Annotated[
        Literal["read", "operator"], Option("--role", help="An operator may also act.")
    ] = "read",
    data: Data = None,
    as_json: Json = False,
) -> None:
    """Make a token, and print it. It is not shown again."""
    token, secret = _credentials(data).add(name, role)
    if as_json:
        show_json(asdict(token) | {"secret": secret})
    else:
        show(secret)
        tell(
            f"Send it as Authorization: Bearer TOKEN. To end it: axlegauge token revoke {token.id}"
        )


def list_tokens(data: Data = None, as_json: Json = False) -> None:
    """List the tokens, and the tablets' logins, whose role is owner."""
    tokens = [asdict(token) for token in _credentials(data).tokens()]
    if as_json:
        show_json({"items": tokens})
    else:
        show_table(["id", "name", "role", "made"], (list(one.values()) for one in tokens), left=4)


def revoke(
    token_id: Annotated[str, Argument(metavar="ID", help="As `axlegauge token list` shows it.")],
    data: Data = None,
) -> None:
    """End a token or a login, at once."""
    from axlegauge.records.db.tables import NotFoundError

    try:
        _credentials(data).revoke(token_id)
    except NotFoundError as error:
        raise InputError(f"{error} `axlegauge token list` shows them.") from error


def _credentials(data: Path | None) -> "Credentials":
    """Open the store's credentials.

    Under sudo the process first becomes the folder's owner, or the service could not read what it
    writes.
    """
    import segno  # noqa: F401  # while everything can still be read

    from axlegauge.api.credentials import Credentials

    folder = data or default_data("store")
    if sys.platform != "win32" and not os.geteuid() and folder.exists():
        owner = folder.stat()
        os.setegid(owner.st_gid)
        os.seteuid(owner.st_uid)
    return Credentials(folder)

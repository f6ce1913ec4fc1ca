"""Logging in, and the tokens of lab PCs."""

from dataclasses import asdict, dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from pydantic import Field

from axlegauge.api.credentials import Credentials, Role, Token
from axlegauge.api.gate import cookie_name
from axlegauge.api.parameters import Cursor, Limit, Name, Strict
from axlegauge.api.problems import documented
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import page_in
from axlegauge.signals.errors import BusyError

router = APIRouter(tags=["access"], responses=documented(409, 422))

_COOKIE_S = 400 * 86_400  # the longest that browsers allow


class Login(Strict):
    """The password that `axlegauge password` made."""

    password: str = Field(max_length=200)


class NewToken(Strict):
    """The name and the role of a token to make."""

    name: Name
    role: Literal["read", "operator"] = Field("read", description="`read` may only GET.")


@dataclass(frozen=True, kw_only=True)
class Session:
    """The caller's login or token. Both fields are null where the service asks for no login."""

    id: str | None
    role: Role | None


@dataclass(frozen=True, kw_only=True)
class MadeToken(Token):
    """A new token with its `secret`, which is shown only this once."""

    secret: str


async def _credentials(request: Request) -> Credentials:
    credentials: Credentials | None = request.app.state.credentials
    if not credentials:
        raise BusyError("This service asks for no login. Start it with --require-login.")
    return credentials


async def _credentials_for_owner(request: Request) -> Credentials:
    credentials = await _credentials(request)
    if request.state.token.role != "owner":
        raise HTTPException(403, "Only a login with the password may see or change the tokens.")
    return credentials


TheCredentials = Annotated[Credentials, Depends(_credentials)]
OwnersCredentials = Annotated[Credentials, Depends(_credentials_for_owner)]


@router.post("/session", responses=documented(429))
def log_in(
    body: Login, credentials: TheCredentials, request: Request, response: Response
) -> Session:
    """Exchange the password for a cookie, which lasts until it is revoked."""
    if not credentials.has_password:
        raise HTTPException(401, "There is no password yet. Run `axlegauge password` on the Pi.")
    address = request.client.host if request.client else ""
    if not request.app.state.guesses.is_right(
        address, lambda: credentials.is_password(body.password)
    ):
        raise HTTPException(401, "That is not the password.")
    token, secret = credentials.add(f"Login from {address}", "owner")
    response.set_cookie(
        cookie_name(request),
        secret,
        max_age=_COOKIE_S,
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )
    return Session(id=token.id, role=token.role)


@router.get("/session")
def read_session(request: Request) -> Session:
    """Get the id and the role of the login or token that this request is sent with."""
    token: Token | None = request.state.token
    return Session(id=token.id if token else None, role=token.role if token else None)


@router.delete("/session", status_code=204)
def log_out(credentials: TheCredentials, request: Request, response: Response) -> None:
    """Revoke the login or token that this is sent with."""
    credentials.revoke(request.state.token.id)
    response.delete_cookie(cookie_name(request))


@router.get("/tokens")
def list_tokens(credentials: OwnersCredentials, cursor: Cursor, limit: Limit = 100) -> Page[Token]:
    """List the lab PCs' tokens and the tablets' logins. A login has the role `owner`."""
    return page_in(credentials.tokens(), cursor, limit)


@router.post("/tokens", status_code=201)
def add_token(body: NewToken, credentials: OwnersCredentials) -> MadeToken:
    """Make a bearer token for a lab PC."""
    token, secret = credentials.add(body.name, body.role)
    return MadeToken(**asdict(token), secret=secret)


@router.delete("/tokens/{id}", status_code=204, responses=documented(404))
def revoke_token(id: str, credentials: OwnersCredentials) -> None:
    """Revoke a token or a login. It stops working at once."""
    credentials.revoke(id)

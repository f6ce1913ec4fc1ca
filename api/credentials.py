"""Keeps the hashes of the password and the tokens in `access.json`, beside the store.

The service and the commands both write that file, so it has its own lock, and is read again
whenever it has changed.
"""

import hashlib
import hmac
import os
import re
import secrets
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import TypeAdapter

from axlegauge.records.db.machine import Machine
from axlegauge.records.db.tables import NotFoundError
from axlegauge.signals.errors import InputError, require_text

# An owner has logged in with the password, and alone may make tokens.
Role = Literal["read", "operator", "owner"]

_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another
_MOST_TOKENS, _MOST_LOGINS = 200, 100


@dataclass(frozen=True, kw_only=True)
class Token:
    """A lab PC's token or a tablet's login, without its secret."""

    id: str
    name: str
    role: Role
    created_at: str


@dataclass
class _AccessFile:
    """What `access.json` holds.

    `tokens` is keyed by the SHA-256 of each secret, which suffices for 256 random bits.
    """

    salt: str = ""
    scrypt: str = ""
    tokens: dict[str, Token] = field(default_factory=dict)


_ACCESS_FILE = TypeAdapter(_AccessFile)


class Credentials:
    """The password and the tokens of the service whose data is in `folder`."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "access.json"
        self._cached: tuple[object, _AccessFile] = None, _AccessFile()

    @property
    def has_password(self) -> bool:
        return bool(self._current().scrypt)

    def reset_password(self) -> str:
        """Make a new password and return it. Every tablet is logged out; lab tokens stay."""
        password = "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))
        with self._changing() as stored:
            stored.salt = secrets.token_hex(16)
            stored.scrypt = _password_hash(password, stored.salt)
            stored.tokens = {key: one for key, one in stored.tokens.items() if one.role != "owner"}
        return password

    def is_password(self, typed: str) -> bool:
        stored = self._current()
        return bool(stored.scrypt) and hmac.compare_digest(
            _password_hash(typed, stored.salt), stored.scrypt
        )

    def add(self, name: str, role: Role) -> tuple[Token, str]:
        """Make a token, and return it with its secret, which is not stored.

        A token with the role `owner` is a login. When there are too many, the oldest is revoked.
        """
        require_text("A token's name", name, field="name")
        secret = f"axg_{secrets.token_urlsafe(32)}"
        token = Token(
            id=uuid.uuid4().hex[:12], name=name, role=role, created_at=Machine().wall_time()
        )
        with self._changing() as stored:
            logins = [key for key, one in stored.tokens.items() if one.role == "owner"]
            if role != "owner" and len(stored.tokens) - len(logins) >= _MOST_TOKENS:
                raise InputError(f"There are {_MOST_TOKENS} tokens already. Revoke some.")
            if role == "owner" and len(logins) >= _MOST_LOGINS:
                del stored.tokens[logins[0]]
            stored.tokens[_token_hash(secret)] = token
        return token, secret

    def find(self, secret: str) -> Token | None:
        """Return the token that has this secret, or None."""
        return self._current().tokens.get(_token_hash(secret))

    def tokens(self) -> list[Token]:
        return list(self._current().tokens.values())

    def revoke(self, token_id: str) -> None:
        with self._changing() as stored:
            left = {key: one for key, one in stored.tokens.items() if one.id != token_id}
            if len(left) == len(stored.tokens):
                raise NotFoundError(f"There is no token with the id {token_id!r}.")
            stored.tokens = left

    def _current(self) -> _AccessFile:
        """Return the file's content, from the cache unless the file has changed."""
        try:
            stat = self._path.stat()
        except OSError:
            return self._read()
        version = stat.st_ino, stat.st_mtime_ns, stat.st_size
        if version != self._cached[0]:
            self._cached = version, self._read()
        return self._cached[1]

    def _read(self) -> _AccessFile:
        try:
            return _ACCESS_FILE.validate_json(self._path.read_bytes())
        except FileNotFoundError:
            return _AccessFile()
        except OSError as error:
            raise InputError(f"{self._path} cannot be read: {error.strerror}. Try sudo.") from None
        except ValueError:
            raise InputError(
                f"{self._path} is damaged. Delete it, and run `axlegauge password`."
            ) from None

    @contextmanager
    def _changing(self) -> Iterator[_AccessFile]:
        """Yield the file's content under its lock, then write it back atomically."""
        fresh = self._path.with_suffix(".new")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._path.with_suffix(".lock")):
                yield (stored := self._read())
                handle = os.open(fresh, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
                with os.fdopen(handle, "wb") as file:
                    file.write(_ACCESS_FILE.dump_json(stored, indent=1))
                    file.flush()
                    os.fsync(handle)
                fresh.replace(self._path)
        except OSError as error:
            raise InputError(f"{self._path} cannot be written: {error.strerror}.") from None


def _password_hash(password: str, salt: str) -> str:
    """Return the scrypt hash of a password.

    Capitals, dashes and spaces do not matter: a tablet's keyboard adds them by itself.
    """
    plain = re.sub(r"[\W_]", "", password.lower()).encode()
    return hashlib.scrypt(plain, salt=bytes.fromhex(salt), n=2**14, r=8, p=1).hex()


def _token_hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

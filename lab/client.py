"""A small client for an appliance's routes."""

import io
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Self
from urllib.parse import quote

import numpy as np

from axlegauge.daq.station.status import Status
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.lab.connection import Connection
from axlegauge.records.db.record import Record
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError

Option = str | float | bool


class Client:
    """`cert` is the file of a certificate to trust. `options` are a route's own parameters.

    A refusal raises ServiceError, with the appliance's words.
    """

    def __init__(
        self, url: str, token: str | None = None, *, cert: str | PathLike[str] | None = None
    ) -> None:
        self._connection = Connection(url, token, cert)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def status(self) -> Status:
        return self._connection.get(Status, "/status")

    def records(self, search: str = "") -> Iterator[Record]:
        """The newest first."""
        return self._connection.pages(Record, "/records", search=search)

    def record(self, record_id: str) -> Record:
        return self._connection.get(Record, _at(record_id))

    def start(self, name: str, **options: Option) -> Record:
        answer = self._connection.request("POST", "/records", json={"name": name, **options})
        return self._connection.parsed(Record, answer)

    def stop(self, record_id: str) -> Record:
        answer = self._connection.request("POST", f"{_at(record_id)}/stop")
        return self._connection.parsed(Record, answer)

    def assessment(self, record_id: str, **options: Option) -> Assessment:
        return self._connection.get(Assessment, f"{_at(record_id)}/assessment", **options)

    def samples(self, record_id: str, channel: str, **options: Option) -> tuple[Samples, Samples]:
        """Seconds from the start, and by default the stress in MPa. It holds them all in memory."""
        query = {"channel": channel, **options, "format": "csv"}
        text = self._connection.request("GET", f"{_at(record_id)}/samples", params=query)
        if not (rows := text.partition(b"\n")[2]):
            return np.empty(0), np.empty(0)
        times_s, values = np.loadtxt(io.BytesIO(rows), delimiter=",", ndmin=2).T
        return times_s, values

    def save_report(self, record_id: str, file: str | PathLike[str], **options: Option) -> None:
        require_suffix(Path(file), ".docx")
        report = self._connection.request("GET", f"{_at(record_id)}/report.docx", params=options)
        write_file(Path(file), report)

    def upload(self, file: str | PathLike[str], **options: Option) -> Record:
        try:
            with Path(file).open("rb") as content:
                answer = self._connection.request(
                    "POST", "/imports", files={"file": content}, data=options
                )
        except OSError as error:
            raise InputError(f"{file} cannot be read: {error.strerror}.") from error
        return self._connection.parsed(Record, answer)


def _at(record_id: str) -> str:
    return f"/records/{quote(record_id, safe='')}"

"""A Python client for an appliance's HTTP routes."""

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
    """A connection to an appliance, or to `axlegauge view`. Use it in a `with` block.

    A method's keyword options are the parameters of its route, which the appliance lists at
    `/docs`. A request that only reads is tried again if the connection breaks or the appliance is
    busy. Every method raises `ServiceError` if the appliance refuses or cannot be reached.

    Args:
        url: The appliance's address, such as `http://axle1.local:8000`.
        token: A token from its Setup page, if it asks for a login.
        cert: The PEM file of a certificate to trust, for https.

    Example:
        >>> with Client("http://axle1.local:8000") as axle:
        ...     newest_first = axle.records(search="quarry")  # nothing is sent until it is iterated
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
        """Close the connection. A `with` block does this by itself."""
        self._connection.close()

    def status(self) -> Status:
        """Ask what the appliance is doing.

        Returns:
            Whether it is simulated, the id of the running record, and each channel's rate and
            health.
        """
        return self._connection.get(Status, "/status")

    def records(self, search: str = "") -> Iterator[Record]:
        """List the records, fetching them a page at a time.

        Args:
            search: Words to find in a record's name, road, date, housing or file.

        Returns:
            The records, newest first.
        """
        return self._connection.pages(Record, "/records", search=search)

    def record(self, record_id: str) -> Record:
        """Fetch one record's description.

        Args:
            record_id: The record's `id`.

        Returns:
            The record as it now stands, without its samples.
        """
        return self._connection.get(Record, _record_path(record_id))

    def start(self, name: str, **options: Option) -> Record:
        """Start recording every channel. It is refused while another record runs.

        Args:
            name: The new record's name.
            **options: Those of `POST /records`, such as `duration_s` or `gate_mpa`.

        Returns:
            The running record.
        """
        answer = self._connection.request("POST", "/records", json={"name": name, **options})
        return self._connection.parsed(Record, answer)

    def stop(self, record_id: str) -> Record:
        """Stop recording, and wait until all of the record is stored.

        Args:
            record_id: The running record's `id`.

        Returns:
            The complete record.
        """
        answer = self._connection.request("POST", f"{_record_path(record_id)}/stop")
        return self._connection.parsed(Record, answer)

    def assessment(self, record_id: str, **options: Option) -> Assessment:
        """Fetch a record's damage and life, also while it is being taken.

        Args:
            record_id: The record's `id`.
            **options: Those of `axlegauge analyze`, such as `rule="miner"` or `distance` in km.
                With any, the record is rated again.

        Returns:
            The damage and the life at each gauge.
        """
        return self._connection.get(Assessment, f"{_record_path(record_id)}/assessment", **options)

    def samples(self, record_id: str, channel: str, **options: Option) -> tuple[Samples, Samples]:
        """Download one channel's samples, all into memory. A missed sample is left out.

        Args:
            record_id: The record's `id`.
            channel: The channel's name, or its number from 1.
            **options: Those of `GET /records/{id}/samples`, such as `quantity`, `start_s` and
                `end_s`.

        Returns:
            The times in s from the record's start, and the values: by default the stress in MPa.
        """
        query = {"channel": channel, **options, "format": "csv"}
        text = self._connection.request("GET", f"{_record_path(record_id)}/samples", params=query)
        if not (rows := text.partition(b"\n")[2]):
            return np.empty(0), np.empty(0)
        times_s, values = np.loadtxt(io.BytesIO(rows), delimiter=",", ndmin=2).T
        return times_s, values

    def save_report(self, record_id: str, file: str | PathLike[str], **options: Option) -> None:
        """Download the Word report of a record that has ended.

        Args:
            record_id: The record's `id`.
            file: Where to write it. The name must end in `.docx`.
            **options: As for `assessment`.
        """
        require_suffix(Path(file), ".docx")
        report = self._connection.request(
            "GET", f"{_record_path(record_id)}/report.docx", params=options
        )
        write_file(Path(file), report)

    def upload(self, file: str | PathLike[str], **options: Option) -> Record:
        """Send a history or a table of cycles to the appliance, to be stored as a record.

        Args:
            file: Any file that `axlegauge analyze` reads, of up to 256 MiB.
            **options: Those of `POST /imports`, such as `name`, `unit` or `distance` in km.

        Returns:
            The new record.
        """
        try:
            with Path(file).open("rb") as content:
                answer = self._connection.request(
                    "POST", "/imports", files={"file": content}, data=options
                )
        except OSError as error:
            raise InputError(f"{file} cannot be read: {error.strerror}.") from error
        return self._connection.parsed(Record, answer)


def _record_path(record_id: str) -> str:
    return f"/records/{quote(record_id, safe='')}"

"""For lab PCs: a client for an appliance, mirroring it, and rating a whole campaign."""

from axlegauge.daq.station.status import Status
from axlegauge.lab.client import Client
from axlegauge.lab.connection import ServiceError
from axlegauge.records.db.record import Record

__all__ = ["Client", "Record", "ServiceError", "Status"]

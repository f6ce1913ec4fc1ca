"""The functions of `axlegauge.signals.progress`, for the readers and writers of files."""

from axlegauge.signals.progress import report as report
from axlegauge.signals.progress import watched as watched

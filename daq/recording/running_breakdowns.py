"""The breakdown of each gauge of a record while it is being taken, for its page's first opening."""

import logging
from collections.abc import Iterable, Sequence

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.analysis.breakdown import SortedCycles
from axlegauge.fatigue.analysis.running_breakdown import RunningBreakdown
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.rating.rater import RatedChannel, rated_names, settings_of
from axlegauge.signals.block import Block, Stretch

# 20 MB for all the gauges: about three hours of three on a rough road.
_MOST_WAITING = 500_000

log = logging.getLogger(__name__)


class RunningBreakdowns:
    """Follows the single gauges of a record from its start. Any others get a pass afterwards."""

    def __init__(self, readout: Readout, settings: Settings) -> None:
        names = [
            name
            for name in rated_names(readout)
            if name not in readout.points and "stress" in readout.quantities(name)
            if not settings.cleaning.is_needed and not settings.falling_limit
        ]
        self._readout = readout
        self._each = {
            name: RunningBreakdown(
                settings_of(name, readout, settings), _MOST_WAITING // len(names)
            )
            for name in names
        }

    def feed(self, blocks: Iterable[tuple[str, Block]]) -> None:
        """Take (channel name, block) pairs, just as they were stored."""
        for name, block in blocks:
            if own := self._each.get(name):
                try:
                    stress_mpa = self._readout.converter(name, "stress")(block.present)
                    own.feed(Stretch(block.times_s[~np.isnan(block.values)], stress_mpa))
                except Exception as error:  # as from an open bridge. The record must go on
                    log.info("%s is no longer broken down as it comes: %s", name, error)
                    del self._each[name]

    def finish(self, rated: Sequence[RatedChannel]) -> dict[str, SortedCycles]:
        """Return what was found for each channel that has a verdict, by its name."""
        each, self._each = self._each, {}
        return {
            one.measurement.name: found
            for one in rated
            if (own := each.get(one.measurement.name)) and not one.measurement.fault
            if one.tally.samples and (found := own.finish(one.tally, one.measurement))
        }

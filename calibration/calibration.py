"""A saved calibration: what was stated, what was read, and what was found from them."""

from dataclasses import dataclass, replace

from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import Setup
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.review import Earlier, Review, review_draft
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """It never changes. The store gives it its id, its time, and a `version` that counts up.

    `unused` are the wired channels that were said to have nothing on them.
    """

    id: str = ""
    version: int = 0
    created_at: str = ""
    simulated: bool
    setup: Setup
    channels: tuple[ChannelCalibration, ...]
    unused: tuple[str, ...]
    reference: LoadReference | None
    points: tuple[Point, ...]
    review: Review

    def channel(self, name: str, front_end: FrontEnd) -> ChannelCalibration | None:
        """The channel's calibration; None if it has none, or has been wired anew since."""
        return next((c for c in self.channels if (c.name, c.front_end) == (name, front_end)), None)

    def as_earlier(self) -> Earlier:
        gauges = {gauge.name: gauge for gauge in self.review.gauges}
        return Earlier(id=self.id, created_at=self.created_at, gauges=gauges)


def finish(draft: Draft, previous: Calibration | None, *, simulated: bool) -> Calibration:
    """The calibration that a draft comes to. `previous` is the same housing's last one."""
    review = review_draft(draft, previous.as_earlier() if previous else None)
    if review.grade in ("incomplete", "bad"):
        raise InputError(review.verdict)
    found = {gauge.name: gauge.coefficient_mpa_per_kn for gauge in review.gauges}
    channels = []
    for channel in draft.channels():
        gauge = channel.gauge and replace(channel.gauge, coefficient_mpa_per_kn=found[channel.name])
        channels.append(replace(channel, gauge=gauge, static_load_kn=draft.static_load_kn))
    return Calibration(
        simulated=simulated,
        setup=draft.stated(),
        channels=tuple(channels),
        unused=tuple(name for name in draft.front_ends if name not in draft.stated().sensors),
        reference=draft.reference if draft.points else None,
        points=draft.points,
        review=review,
    )

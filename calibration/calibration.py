"""A saved calibration: what was stated, what was read, and what was found from them."""

from dataclasses import dataclass, field, replace

from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import Setup
from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.calibration.review import PreviousReview, Review, check_stored, review_draft
from axlegauge.signals.dates import DatedBy
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding, Trust, trust_of
from axlegauge.signals.front_end import FrontEnd


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A finished calibration, with its raw readings. It never changes.

    The store gives it its id, its time, and a `version` that counts up. `dated_by` says who
    vouched for that time, as a record's does. `unused` are the wired channels that were said to
    have nothing on them. `trust` and `findings` are its review's. One that was stored without them
    has them worked out from its readings.
    """

    id: str = ""
    version: int = 0
    created_at: str = ""
    dated_by: DatedBy | None = None
    simulated: bool
    setup: Setup
    channels: tuple[ChannelCalibration, ...]
    unused: tuple[str, ...]
    reference: LoadReference | None
    points: tuple[Point, ...]
    review: Review
    trust: Trust = "good"
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.review.predates_findings:
            object.__setattr__(self, "review", check_stored(self.review, self._as_draft()))
        object.__setattr__(self, "findings", self.review.findings)
        object.__setattr__(self, "trust", trust_of(self.findings))

    def channel(self, name: str, front_end: FrontEnd) -> ChannelCalibration | None:
        """Return the channel's calibration; None if it has none, or has been wired anew since."""
        return next((c for c in self.channels if (c.name, c.front_end) == (name, front_end)), None)

    def as_previous(self) -> PreviousReview:
        """Return what the same housing's next calibration is compared with."""
        gauges = {gauge.name: gauge for gauge in self.review.gauges}
        return PreviousReview(id=self.id, created_at=self.created_at, gauges=gauges)

    def _as_draft(self) -> Draft:
        return Draft(
            front_ends={one.name: one.front_end for one in self.channels},
            setup=self.setup,
            static_load_kn=self.channels[0].static_load_kn,
            zeros={one.name: one.zero for one in self.channels},
            shunts={one.name: one.shunt for one in self.channels if one.shunt},
            skipped_shunts={
                check.name: check.detail.removeprefix("Skipped: ")
                for check in self.review.shunts
                if check.status == "skipped"
            },
            reference=self.reference,
            points=self.points,
        )


def finish(draft: Draft, previous: Calibration | None, *, simulated: bool) -> Calibration:
    """Return the calibration that a draft comes to. `previous` is the same housing's last one."""
    review = review_draft(draft, previous.as_previous() if previous else None)
    if review.trust == "bad":
        worst = review.findings[0]
        raise InputError(review.verdict, code=worst.code, field=worst.field)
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

"""The options of `compare`, as flags and a route's parameters alike."""

from collections.abc import Callable
from dataclasses import dataclass

from axlegauge.fatigue.analysis.comparison import HistoryComparison, compare_histories
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.jobs.declaration import option
from axlegauge.signals.errors import InputError, require_between

# Given a file's path or a record's id, a channel, and a distance in km.
CountInput = Callable[[str, str | None, float | None], Counted]


@dataclass(kw_only=True)
class CompareOptions:
    """What may differ between the two histories. Every other option holds for both."""

    distance: float | None = option(
        "KM", "The distance that each of the two covers.", unit="km", default="each one's own"
    )
    distance_a: float | None = option("KM", "That of A alone.", label="A's distance", unit="km")
    distance_b: float | None = option("KM", "That of B alone.", label="B's distance", unit="km")
    channel_b: str | None = option("C", "B's channel, if it is not called as A's is.")

    def comparison(
        self, a: str, b: str, channel: str | None, count: CountInput
    ) -> HistoryComparison:
        """Count both inputs and compare them. A refusal says which of the two is at fault."""
        for field in ("distance", "distance_a", "distance_b"):
            if (km := getattr(self, field)) is not None:
                require_between("The distance in km", km, 1e-6, 1e9, field=field)

        def counted(name: str, source: str, channel: str | None, km: float | None) -> Counted:
            try:
                return count(source, channel, km or self.distance)
            except InputError as error:
                raise error.within(f"{name}: ") from error

        return compare_histories(
            counted("A", a, channel, self.distance_a),
            counted("B", b, self.channel_b or channel, self.distance_b),
        )

from axlegauge.report.finding_wording import finding_groups, trust_words
from axlegauge.signals.findings import NO_VERDICT, Judged, bad, note


def test_one_code_on_forty_channels_is_one_entry_before_the_notes():
    clipped = [bad("clipping", f"Cut at {n}.", "Mend.", channel=f"g{n}") for n in range(40)]
    first, last = finding_groups([note("filtered", "Filtered."), *clipped])
    assert first.text == "g0, g1, g2 and 37 more: At g0, for one: Cut at 0. Mend."
    assert last.text == "Filtered."


def test_two_findings_of_one_code_at_one_place_are_both_shown():
    groups = finding_groups([note("file-guess", "Commas."), note("file-guess", "Seconds.")])
    assert [one.text for one in groups] == ["Commas.", "Seconds."]


def test_no_verdict_is_named_only_where_nothing_else_says_why():
    dead = bad("dead-gauge", "Dead.", "Mend.")
    assert trust_words(Judged(findings=[NO_VERDICT])).startswith("Trust: BAD (no-verdict).")
    assert trust_words(Judged(findings=[NO_VERDICT, dead])).startswith("Trust: BAD (dead-gauge).")

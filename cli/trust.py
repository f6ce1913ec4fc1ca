"""How every command shows a result's trust and findings, and obeys `--accept` and `--strict`."""

from collections.abc import Collection, Iterable
from typing import Protocol, Self, TypeVar

from typer import Exit

from axlegauge.cli.output import show, warn
from axlegauge.cli.parsing import has_flag
from axlegauge.report.field_names import as_flag, as_key
from axlegauge.report.finding_wording import Checked, FindingGroup, finding_groups, trust_words
from axlegauge.signals.codes import known_codes
from axlegauge.signals.errors import Field
from axlegauge.signals.findings import Finding, accepting, texts_of


class _Revisable(Checked, Protocol):
    def with_findings(self, findings: Iterable[Finding]) -> Self: ...


_Result = TypeVar("_Result", bound=_Revisable)


def accepted(result: _Result, codes: Iterable[str] | None) -> _Result:
    """Return the result with the findings of those codes as notes. An unknown code is refused.

    This is for a result that has no `Settings`, which do the same for those that have.
    """
    return result.with_findings(accepting(result.findings, known_codes(codes))) if codes else result


def show_verdict(verdict: str, result: Checked) -> None:
    """Print a verdict with its trust, on one line so that neither is quoted without the other."""
    show(f"{verdict} {trust_words(result)}")


def finish(result: Checked, *, strict: bool, of_duty: Collection[Finding] = ()) -> None:
    """End a command: print the findings, and with `strict` exit 1 unless the result is good.

    The findings `of_duty` come from a duty file, so their options are spelt as its keys.
    """
    warn_of(result.findings, getattr(result, "subject", None), of_duty)
    if strict and result.trust != "good":
        raise Exit(1)


def warn_of(
    findings: Iterable[Finding], subject: str | None = None, of_duty: Collection[Finding] = ()
) -> None:
    """Print findings on standard error, grouped and the worst first. `subject` is not named."""
    warn(_line(group, group.first in of_duty) for group in finding_groups(findings, subject))


def warn_of_reading(findings: Collection[Finding], warnings: Iterable[str]) -> None:
    """Print what a file's reader found, and then those `warnings` that are no finding's words."""
    warn_of(findings)
    said = set(texts_of(findings))
    warn(text for text in warnings if text not in said)


def _line(group: FindingGroup, in_a_duty: bool) -> str:
    one, see = group.first, None
    if one.field and in_a_duty:
        see = f"See {as_key(Field(one.field))} in the duty file."
    elif one.field and has_flag(flag := as_flag(Field(one.field))):
        see = f"See {flag}."
    remedy = None if one.severity == "note" and see else one.remedy
    words = (group.where and f"{group.where}:", group.message, remedy, see)
    return f"{' '.join(filter(None, words))} [{one.severity}: {one.code}]"

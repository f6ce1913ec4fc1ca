"""Doubts that reach a design result as plain sentences, with no finding behind them."""

from collections.abc import Iterable

from axlegauge.signals.findings import Finding, texts_of


def without_a_finding(warnings: Iterable[str], findings: Iterable[Finding]) -> list[str]:
    """Return those warnings that a caller added by hand, so that none of them is lost."""
    derived = set(texts_of(findings))
    return [text for text in warnings if text not in derived]

"""`axlegauge bench-plan`, `axlegauge bench-result` and `axlegauge norms`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

from axlegauge.cli.assessment_text import show_basis
from axlegauge.cli.duties import open_duty
from axlegauge.cli.options import Accept, Data, DutyFile, Json, Reports, Strict, grouped
from axlegauge.cli.output import (
    show,
    show_facts,
    show_json,
    show_table,
    show_text_table,
    tell,
    warn,
)
from axlegauge.cli.reports import check_reports, write_reports
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.fatigue.bench.norms import NORMS
from axlegauge.fatigue.bench.plan import BenchPlan, plan_bench, short_history_kn
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.formats.export.bench_files import history_csv, history_name, programme_csv
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.formats.io.output_file import make_folder, write_file
from axlegauge.jobs.job_options import BenchOptions, ProofOptions
from axlegauge.report.plan_wording import proof_facts, sections
from axlegauge.report.wording import figure


@grouped
def bench_plan(
    file: DutyFile,
    *,
    options: BenchOptions,
    output: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the programme and the shortened histories there."),
    ] = None,
    data: Data = None,
    reports: Reports = None,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Plan bench tests that do the damage of a target mileage on a duty."""
    target = options.bench_target()
    check_reports(reports, [file])
    duty, store = open_duty(file, data, accept)
    plan = plan_bench(duty, target)
    files = _write_files(output, duty, plan) if output else {}
    write_reports(reports, duty, duty.name, store, plan)
    if as_json:
        show_json(asdict(plan) | {"files": files})
    else:
        _show(plan, hint=not output)
    finish(plan, strict=strict, of_duty=duty.mix().findings)


@grouped
def bench_result(
    *, options: ProofOptions, accept: Accept = None, strict: Strict = False, as_json: Json = False
) -> None:
    """Work out the reliability that a finished bench test proved."""
    proof = accepted(options.proof(), accept)
    if as_json:
        show_json(asdict(proof))
    else:
        show_verdict(proof.verdict, proof)
        show_facts(proof_facts(proof))
    finish(proof, strict=strict)


def norms(as_json: Json = False) -> None:
    """List the bench norms."""
    if as_json:
        show_json({"items": [asdict(norm) for norm in NORMS]})
        return
    rows = ([n.name, n.part, n.load, figure(n.cycles), figure(n.service_km)] for n in NORMS)
    show_table(["norm", "part", "load", "cycles", "stand for, km"], rows, left=3)
    for norm in NORMS:
        if norm.also:
            show(f"\n{norm.name} also asks for {norm.also}.")


def _write_files(folder: Path, duty: Duty, plan: BenchPlan) -> dict[str, object]:
    """Write the programme and the shortened histories for a rig, and return their paths."""
    make_folder(folder)
    programme, histories = folder / "programme.csv", {}
    write_file(programme, programme_csv(plan.programme, simulated=plan.simulated))
    for number, road in enumerate(plan.roads, 1):
        if road.history:
            histories[road.name] = str(path := folder / history_name(number, road.name))
            loads = short_history_kn(duty, plan.target, road.name)
            write_file(path, history_csv(*loads, simulated=plan.simulated))
    for written in (programme, *histories.values()):
        tell(f"Wrote {written}")
    stale = [
        str(path) for path in folder.glob("history-*.csv") if str(path) not in histories.values()
    ]
    warn([f"Not part of this plan: {', '.join(sorted(stale))}."] if stale else [])
    return {"programme": str(programme), "histories": histories}


def _show(plan: BenchPlan, *, hint: bool) -> None:
    if plan.simulated:
        show(SIMULATED)
    show_verdict(plan.verdict, plan)
    if plan.norm:
        show(f"\n{plan.norm.verdict}")
    for heading, words, table in sections(plan):
        show(f"\n{heading}. {words}")
        if table:
            show_text_table(table)
    show_basis(plan.settings)
    if hint:
        show("--output writes the programme and the histories as files for a rig.")

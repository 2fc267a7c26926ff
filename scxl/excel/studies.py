"""The buttons Promise, Compare, Sweep and Stress test."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from hashlib import sha256
from typing import Any

from scxl.common.problems import Refusal
from scxl.excel.editing import editing
from scxl.excel.forms import form_value, on_form, sweep_axis
from scxl.excel.home import home
from scxl.excel.planner import Planner
from scxl.excel.planning import show_problems
from scxl.excel.reading import read_inputs
from scxl.excel.watching import tell, watching
from scxl.excel.writing import write_blocks
from scxl.inputs.checks.cautions import cautions
from scxl.results.frames import problems_frame
from scxl.results.result import Study
from scxl.schema.studies import STUDY_TABLES
from scxl.studies.compare.study import compare_network
from scxl.studies.promise.study import promise_order
from scxl.studies.stress.study import stress_network
from scxl.studies.sweep.study import sweep_network
from scxl.workbook import names
from scxl.workbook.content import study_blocks


def promise(planner: Planner) -> None:
    with on_form(planner, names.STUDY_SHEETS["promise"]):
        order = {part: form_value(planner, name) for part, name in names.PROMISE_FORM.items()}
    _study(planner, "promise", promise_order, **order)


def compare(planner: Planner) -> None:
    _study(planner, "compare", compare_network)


def stress(planner: Planner) -> None:
    with on_form(planner, names.STUDY_SHEETS["stress"]):
        length = form_value(planner, names.STRESS_LENGTH)
    _study(planner, "stress", stress_network, length=length)


def sweep(planner: Planner) -> None:
    with on_form(planner, names.STUDY_SHEETS["sweep"]):
        vary = list(filter(None, (sweep_axis(planner, form) for form in names.SWEEP_FORM)))
    # With this, a sweep that was stopped goes on at the next click, if nothing has changed.
    journal = home() / f"sweep-{sha256(ascii(planner.name).encode()).hexdigest()[:16]}.journal"
    study = _study(planner, "sweep", sweep_network, vary=vary, journal=journal)
    if study and not study.stopped:
        journal.unlink(missing_ok=True)


def _study(
    planner: Planner, kind: str, work: Callable[..., Study], **arguments: Any
) -> Study | None:
    sheet = names.STUDY_SHEETS[kind]
    planner.require_unprotected([sheet, *(table.name for table in STUDY_TABLES[kind])])
    reading = read_inputs(planner)
    network = reading.network
    if network is None:
        show_problems(planner, reading.problems, None)
        return None
    with watching(planner) as watcher:
        study = work(network, watcher=watcher, **arguments)
    errors = [problem for problem in study.problems if problem.severity == "error"]
    if study.status == "invalid" and errors and not any(problem.table for problem in errors):
        with on_form(planner, sheet):  # The fault is in the question, and not in the inputs.
            raise Refusal(*errors)
    problems = tuple(dict.fromkeys((*reading.problems, *cautions(network), *study.problems)))
    tables = {**study.tables, "Problems": problems_frame(problems)}
    study = replace(study, problems=problems, tables=tables)
    tell(planner, "Writing the answer...")
    blocks = study_blocks(network, study, made=datetime.now().replace(microsecond=0))
    with editing(planner) as edit:
        write_blocks(edit, blocks)
    planner.page(names.PROBLEMS if study.status in ("invalid", "infeasible") else sheet).show()
    return study

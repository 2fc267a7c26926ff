"""Reads an input, runs a study on it and reports the answer."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scxl.common.problems import Problem, has_errors
from scxl.common.wording import counted
from scxl.planning.limits import Limits
from scxl.results.frames import with_problems
from scxl.results.result import Study
from scxl.studies.declaration import StudyDeclaration
from scxl.studies.study_run import StudyRun
from scxl.workflows.workspace import Workspace, read_checked


def run_study(
    workspace: Workspace, declared: StudyDeclaration, arguments: Mapping[str, Any], limits: Limits
) -> Study:
    """A run that is stopped replaces earlier results only if it has more rows than they do."""
    checked = read_checked(workspace, limits)
    network, journal = checked.network, None
    if network is None:
        study = StudyRun(declared.name, declared.own_tables, None).conclude("invalid")
    else:
        if declared.resumes:
            journal = workspace.journal()
            arguments = {**arguments, "journal": journal}
        with workspace.watching() as watcher:
            study = declared.load()(network, watcher=watcher, **arguments, **limits)
    problems = [*checked.problems, *study.problems]

    answer = declared.own_tables[0].name
    earlier = workspace.rows_on_show(answer) if study.stopped else 0
    spare = earlier >= max(len(study.tables[answer]), 1)
    if spare:
        message = (
            f"The run was stopped, so the earlier results ({counted(earlier, 'row')}) are kept."
        )
        problems.append(Problem("warning", "", "", message))
    study = with_problems(study, problems)
    study = replace(study, seconds={**study.seconds, "read": checked.seconds})
    study = workspace.report_study(network, study, spare=spare)
    if journal and not study.stopped and not has_errors(study.problems):
        journal.unlink(missing_ok=True)
    return study

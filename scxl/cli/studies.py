"""The command of each study, made from its declaration."""

from collections.abc import Callable
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from scxl.cli import options
from scxl.cli.terminal import Report, study_report, watching
from scxl.studies.declaration import Argument, StudyDeclaration
from scxl.studies.fields import varying

_SHARED = (
    ("out", options.Out, None),
    ("gap", options.Gap, None),
    ("time_limit", options.TimeLimit, None),
    ("as_json", options.Json, False),
)


def command_for(declared: StudyDeclaration) -> Callable[..., Report]:
    """A function with the name, help and signature from which Typer makes a command."""

    def command(source: Path, out: Path | None, as_json: bool, **arguments: Any) -> Report:
        with watching() as watcher:
            from scxl.api import run_named_study

            out = out or options.beside(source, declared.name)
            study = run_named_study(declared.name, source, out=out, watcher=watcher, **arguments)
        answer = declared.own_tables[0]
        columns = (*varying(answer, study.tables[answer.name].columns), *declared.printed)
        return study_report(study, answer.name, columns)

    parameters = [
        Parameter("source", Parameter.KEYWORD_ONLY, annotation=options.Input),
        *map(_flag, declared.arguments),
        *(
            Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
            for name, annotation, default in _SHARED
        ),
    ]
    command.__name__, command.__doc__ = declared.name, declared.summary
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return command


def _flag(argument: Argument) -> Parameter:
    flag = f"--{argument.name.replace('_', '-')}"
    option = Option(
        flag, metavar=argument.metavar, help=argument.help, show_default=argument.default or False
    )
    value_type = argument.value_type | None if argument.default else argument.value_type
    return Parameter(
        argument.name,
        Parameter.KEYWORD_ONLY,
        annotation=Annotated[value_type, option],
        default=None if argument.default else Parameter.empty,
    )

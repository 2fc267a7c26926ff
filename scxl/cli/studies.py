"""The command of each study, made from its declaration."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from inspect import Parameter, Signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from rich.console import RenderableType
from typer import Option

from scxl.cli import options
from scxl.cli.terminal import Report, literal, study_report, watching
from scxl.studies.declaration import Argument, StudyDeclaration
from scxl.studies.fields import varying

if TYPE_CHECKING:
    from scxl.results.result import Study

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
        report = study_report(study, answer.name, columns)
        return replace(report, shown=[*report.shown, *_sentences(declared, study)])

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


def _sentences(declared: StudyDeclaration, study: "Study") -> Iterator[RenderableType]:
    """The first rows of the lists that are in words."""
    for ranked in declared.lists:
        table = study.tables[ranked.table]
        said = list(table.get("sentence", ()))
        if "case" in table:  # A step that waits for news must not read as one to take now.
            said = [f"[{case}] {step}" for case, step in zip(table["case"], said, strict=True)]
        if said:
            yield literal(f"\n{ranked.heading}", "bold")
            yield from (f"  {sentence}" for sentence in said[: ranked.rows])
            if len(said) > ranked.rows:
                yield f"  and {len(said) - ranked.rows:,} more in {ranked.table}"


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

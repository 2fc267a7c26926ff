"""Runs a command, and turns whatever comes of it into one report and an exit code."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

import scxl
from scxl.cli import commands, setup, studies
from scxl.cli.terminal import EXIT_CODES, Outlet, Report, say
from scxl.common.problems import Problem, Refusal
from scxl.studies.registry import STUDIES

INTERRUPTED = 130
"""What Typer returns after Ctrl-C."""

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: tuple[Callable[..., object], ...] = (
    *(commands.new, commands.check, commands.plan),
    *map(studies.command_for, STUDIES.values()),
    *(commands.roll, commands.upgrade, setup.install, setup.doctor, setup.uninstall),
)
for command in _COMMANDS:
    app.command()(command)


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Re-plan a disrupted supply chain. Begin with: scxl new demo.xlsx --example silicone"""
    if version:
        say(f"scxl {scxl.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())


def run(arguments: Sequence[str] | None = None) -> int:
    return carry_out(sys.argv[1:] if arguments is None else arguments)[0]


def carry_out(arguments: Sequence[str]) -> tuple[int, Path | None]:
    """Runs a command and prints its report. Returns its exit code, and what it saved."""
    # Windows shells pass ~ on as it is.
    arguments = [f"{Path.home()}{a[1:]}" if a[:2] in ("~/", "~\\") else a for a in arguments]
    # Looked for here, so that a line that cannot be parsed gets its JSON too.
    as_json = "--json" in arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with redirect_stdout(Outlet(sys.stdout)) as output, redirect_stderr(Outlet(sys.stderr)):
        with ExitStack() as stack:
            if as_json:
                stack.enter_context(_stdout_kept_clear())
            report = _outcome(arguments)
        if as_json:
            print(report.as_json())
        else:
            report.print()
        output.flush()
        if output.failure:
            print(_unreported(report, output.failure), file=sys.stderr, flush=True)
    return EXIT_CODES["error" if output.failure else report.status], report.saved


def _unreported(report: Report, error: OSError) -> str:
    """One line in place of a report that could not be written."""
    saved = f", and '{report.saved}' was saved" if report.saved else ""
    return (
        f"error: Standard output could not be written ({error.strerror or error}). "
        f"The command's own status was {report.status}{saved}."
    )


def _outcome(arguments: Sequence[str]) -> Report:
    try:
        returned = app(arguments, prog_name="scxl", standalone_mode=False)
    except typer.TyperException as mistake:
        context = getattr(mistake, "ctx", None)
        command = context.command_path if context else "scxl"
        return _failure("invalid", f"{mistake.format_message()} See '{command} --help'.")
    except Refusal as refusal:
        return Report("invalid", refusal.problems)
    except (KeyboardInterrupt, typer.Abort):
        returned = INTERRUPTED
    except Exception as error:
        if os.environ.get("SCXL_TRACEBACK"):
            raise
        return _failure("error", _explain(error))
    if isinstance(returned, Report):
        return returned
    if returned == INTERRUPTED:
        return _failure("no_plan", "Stopped before there was anything to save.")
    return Report("error" if returned else "ok")


def _explain(error: Exception) -> str:
    # XlsxWriter raises an error of its own for the disk's.
    for cause in (error, error.__context__):
        if isinstance(cause, OSError) and cause.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            if isinstance(error, OSError) and error.errno is None:
                break  # Already in words, with the name of the file.
            return (
                f"A working file could not be written ({cause.strerror}), so nothing was saved. "
                "Free some space, also in the folder for temporary files, and try again."
            )
    if isinstance(error, OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "This computer ran out of memory. Close other programs, or plan fewer periods."
    return (
        f"scxl {scxl.__version__} failed through a fault of its own ({type(error).__name__}: "
        f"{error}). Your input is unchanged, and earlier results are not updated. To see where it "
        "failed, set the environment variable SCXL_TRACEBACK to 1 and run it again."
    )


def _failure(status: str, message: str) -> Report:
    return Report(status, [Problem("error", "", "", message)])


@contextmanager
def _stdout_kept_clear() -> Iterator[None]:
    """Sends to standard error whatever a library, the solver or a worker process prints."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)

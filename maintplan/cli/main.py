"""The `maintplan` command. Each command imports its library when it runs, so `--help` is quick."""

import errno
import gc
import io
import os
import sys
from copy import copy
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any

import typer

from maintplan import __version__
from maintplan.cli import catalog, fit, fleet, part, plan, schedule, starters
from maintplan.cli.flags import as_flag
from maintplan.cli.help import GroupedCommands, GroupedOptions
from maintplan.cli.options import example
from maintplan.errors import InputError, MaintplanError
from maintplan.files import abandon, cannot_write, guarding
from maintplan.spelling import spelt

_WRITTEN = ("output", "plot", "lives", "save_plan", "path", "previous")


class _Group(GroupedCommands):
    """Turns errors into messages and exit codes."""

    def invoke(self, ctx: Any) -> Any:
        try:
            with spelt(as_flag):
                return super().invoke(ctx)
        except MaintplanError as error:
            _fail(*(error.faults if isinstance(error, InputError) else [error]))
            raise typer.Exit(error.exit_code) from None
        except KeyboardInterrupt:
            _fail("interrupted")
            raise typer.Exit(1) from None


class _Command(GroupedOptions):
    """Guards every file that the command line names, but those to write."""

    def invoke(self, ctx: Any) -> Any:
        _put_off("f2py", "testing", "random")
        given = (value for name, value in ctx.params.items() if name not in _WRITTEN)
        with guarding(*(value for value in given if isinstance(value, Path))):
            return super().invoke(ctx)


def _put_off(*modules: str) -> None:
    """SciPy touches every part of NumPy, which imports it. These wait until they are used."""
    import numpy as np

    for module in set(modules) - vars(np).keys():
        waiting = ModuleType(name := f"numpy.{module}")
        vars(waiting)["__getattr__"] = lambda key, name=name: getattr(import_module(name), key)
        setattr(np, module, waiting)


def _fail(*problems: object) -> None:
    from maintplan.output.terminal import tell

    for problem in problems:
        tell("error", str(problem))


app = typer.Typer(
    cls=_Group,
    name="maintplan",
    help="When to replace a part, and how many spares to order.",
    epilog=example("init && maintplan solve")
    + "\n\nExit codes: 0 done; 2 bad input; 3 no feasible plan; 4 a goal missed under "
    "--require-goals, or work due under --require-current; 1 anything else.",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(starters.app)
app.add_typer(plan.app)
app.add_typer(part.app)
app.add_typer(fit.app)
app.add_typer(catalog.app)
app.add_typer(schedule.app)
app.add_typer(fleet.app, name="fleet")
for _group in app.registered_groups:
    assert _group.typer_instance
    for _command in _group.typer_instance.registered_commands:
        _command.cls = _Command


def _show_version(ctx: typer.Context, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:  # a shell that is completing wants no version
        print(f"maintplan {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Options that come before the command."""


def _app_for(words: list[str]) -> typer.Typer:
    """With only the command that is named, where it is one part's: each takes time to build."""
    for command in part.app.registered_commands:
        if command.callback and words == [command.callback.__name__]:
            alone = copy(app)
            alone.registered_groups, alone.registered_commands = [], [command]
            return alone
    return app


def main() -> None:
    # A command is short and makes little garbage. Frequent collection, a search for pydantic's
    # plugins and a pool of BLAS threads would together add a fifth to its time.
    gc.set_threshold(200_000, 50, 100)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a pipe or a file is UTF-8 in every locale.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        _app_for(sys.argv[1:2])(prog_name="maintplan")
    except Exception as error:
        if os.environ.get("MAINTPLAN_DEBUG"):
            raise
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            abandon(sys.stdout)
            _fail(f"output {cannot_write(error)}")
        else:
            _fail(f"unexpected {type(error).__name__}: {error}; MAINTPLAN_DEBUG=1 shows where")
        sys.exit(1)
    finally:
        gc.freeze()

"""`maintplan plan`."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintplan.cli.options import (
    OUTPUT,
    Format,
    FormatOption,
    SetOption,
    check_ending,
    csv_for,
    emit,
    example,
    valued,
)
from maintplan.errors import Fault, InputError, MaintplanError, NotCurrentError
from maintplan.files import check_folder, check_writable, write_file, write_stdout, write_together

if TYPE_CHECKING:
    from maintplan.jobs.plan.results import PlanOfPlant

app = typer.Typer()
_ENDINGS = ".html, .xlsx, .ics, .json, .csv or text"


@app.command(
    epilog=example(
        "plan -o pack/",
        "plan --previous pack/plan.json -o pack/",
        "plan --part 400017 -o seal.yaml",
    )
)
def plan(
    config: Annotated[
        Path | None, typer.Argument(metavar="CONFIG", help="Default: plant.yaml.")
    ] = None,
    previous: Annotated[
        Path | None,
        valued("FILE", "The last plan.json: keep its intervals steady, and say what has changed."),
    ] = None,
    part: Annotated[
        str | None,
        valued("ITEM", "Print this item's config, for `solve`; ITEM/B is for criticality B."),
    ] = None,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER/|FILE",
            help=f"Write the whole pack to a folder, or one file ({_ENDINGS}).",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    require_current: Annotated[
        bool,
        typer.Option(
            "--require-current",
            help="Exit with 4 if a job is overdue, past a limit or missed, or an order is due.",
            rich_help_panel=OUTPUT,
        ),
    ] = False,
) -> None:
    """Plan a whole plant from its exports: intervals, min and max, jobs and orders.

    `maintplan init --from FOLDER` writes the plant.yaml.
    """
    from maintplan.cli.overrides import parse_overrides
    from maintplan.cores import using_cores
    from maintplan.output.terminal import progress

    overrides, path = parse_overrides(assignments), Path(output) if output else None
    if part is not None:
        if previous or require_current:
            flag = "--previous" if previous else "--require-current"
            raise InputError(Fault(f"prints a config, which {flag} has no part in", "--part"))
        _part(part, config, overrides, form, path)
        return
    from maintplan.jobs.plan.plan import plan

    folder = _checked_folder(output, form) if output else None
    with progress() as report, using_cores():
        result = plan(config, overrides=overrides, previous=previous, progress=report)
    if folder:
        _write_pack(result, folder, previous)
    else:
        _write_one(result, form, path, previous)
    if require_current:
        _check_it_is_current(result)


def _checked_folder(output: str, form: Format | None) -> Path | None:
    """None where the output is one file. A new name with no ending is a folder, unless a format is
    asked for."""
    path = Path(output)
    is_new = not (path.suffix or form or os.path.lexists(path))
    if not (output.endswith(("/", os.sep)) or os.path.isdir(path) or is_new):  # noqa: PTH112 (Path's may raise)
        check_ending(path, ("html", "ics"), f"a plan is a folder/, or {_ENDINGS}")
        check_writable(path)
        return None
    if form:
        raise InputError(Fault("a pack has no --format; leave that out", output))
    from maintplan.output.plan.pack import NAMES

    check_folder(path, NAMES)
    return path


def _replaced(result: "PlanOfPlant", previous: Path | None, new: Path) -> dict[Path, bytes]:
    """The previous plan under its date, where a plan of a later day takes its place."""
    from maintplan.inputs.exports.previous import kept_path, load_previous, saved_path

    if not (previous and new.is_file() and new.samefile(saved_path(previous))):
        return {}
    date = load_previous(new).today
    return {kept_path(new, date): new.read_bytes()} if date < result.today else {}


def _write_pack(result: "PlanOfPlant", folder: Path, previous: Path | None) -> None:
    from maintplan.inputs.exports.previous import SAVED_NAME
    from maintplan.output.plan.pack import pack
    from maintplan.output.plan.view import view
    from maintplan.output.terminal import progress, render, tell

    for warning in result.warnings:
        tell("warning", warning)
    try:
        with progress() as report:
            report("writing the pack")
            files = {
                path: csv_for(path, str(content)) if path.suffix == ".csv" else content
                for path, content in pack(result, folder).items()
            }
            files |= _replaced(result, previous, folder / SAVED_NAME)
            write_together(folder, files)
    except InputError:  # the work is done, so show what it found
        with suppress(MaintplanError, BrokenPipeError):
            write_stdout(render(view(result).blocks(), sys.stdout))
        raise
    tell("wrote", f"{', '.join(path.name for path in files)} in {folder}")
    write_stdout(render(view(result, packed=True).blocks(), sys.stdout))


def _write_one(
    result: "PlanOfPlant", form: Format | None, path: Path | None, previous: Path | None
) -> None:
    from dataclasses import replace

    from maintplan.output.plan.uploads import BY_NAME
    from maintplan.output.plan.view import view

    shown = view(result)
    if path:
        for kept, content in _replaced(result, previous, path).items():
            write_file(kept, content)
        if upload := BY_NAME.get(path.name.lower()):
            shown = replace(shown, csv=lambda: upload(result))
    emit(shown, form, path)


def _check_it_is_current(result: "PlanOfPlant") -> None:
    from maintplan.words import count

    jobs = (*result.jobs, *result.deferred)
    overdue, due = sum(job.overdue for job in jobs), sum(order.firm for order in result.orders)
    others = {
        "past a limit": sum(job.past_limit for job in jobs),
        "missed": len(result.changes.jobs_missed) if result.changes else 0,
    }
    if overdue or due or any(others.values()):
        more = "".join(f"{n:,} {what}, " for what, n in others.items() if n)
        found = f"{count(overdue, 'job')} overdue, {more}{count(due, 'order')} due"
        raise NotCurrentError(f"--require-current: {found}")


def _part(
    part: str,
    config: Path | None,
    overrides: dict[str, Any],
    form: Format | None,
    path: Path | None,
) -> None:
    from maintplan.cores import using_cores
    from maintplan.jobs.plan.part_config import part_config
    from maintplan.output.terminal import progress, tell

    refusal = "a part's config is YAML; write it to a .yaml file"
    if form or (path and path.suffix.lower() in (".json", ".csv", ".xlsx")):
        raise InputError(Fault(refusal, "--part"))
    if path:
        check_ending(path, (), refusal)
        check_writable(path)
    with progress() as report, using_cores():
        text = part_config(part, config, overrides=overrides, progress=report)
    if path:
        write_file(path, text)
        tell("wrote", str(path))
    else:
        write_stdout(text)

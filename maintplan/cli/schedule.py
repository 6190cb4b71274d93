"""`maintplan schedule`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from maintplan.cli import history as issues
from maintplan.cli.flags import as_flag
from maintplan.cli.options import (
    BUDGET_HELP,
    OUTPUT,
    READING,
    DecimalOption,
    EncodingOption,
    FormatOption,
    PlotOption,
    SetOption,
    SheetOption,
    emit,
    example,
    output_option,
    valued,
)
from maintplan.cli.part import ConfigArgument, IntervalOption, QuantityOption
from maintplan.errors import NotCurrentError
from maintplan.spelling import spelt

app = typer.Typer()
_LIST = "With a parts list"


class PeriodLength(StrEnum):
    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


@app.command(
    epilog=example(
        "schedule config.yaml --installed positions.csv --set spares.on_hand=4",
        "schedule defaults.yaml --parts parts.xlsx --installed positions.csv -o plan.xlsx",
    )
)
def schedule(
    config: ConfigArgument = None,
    installed: Annotated[
        Path | None, valued("FILE", "The positions in service; default: those in the records.")
    ] = None,
    today: Annotated[
        str | None, valued("DATE", "Default: the end of the records, else the computer's date.")
    ] = None,
    by: Annotated[
        PeriodLength | None,
        typer.Option(case_sensitive=False, help="Show the forecast in these periods."),
    ] = None,
    interval: IntervalOption = None,
    quantity: QuantityOption = None,
    assignments: SetOption = None,
    parts: Annotated[
        Path | None, valued("LIST", "A parts list; CONFIG then holds its defaults.", _LIST)
    ] = None,
    budget: Annotated[str | None, valued("AMOUNT", BUDGET_HELP, _LIST)] = None,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Leave out bad rows.", rich_help_panel=_LIST)
    ] = False,
    ignore: Annotated[
        list[str] | None, valued("HEADER", "Pass over a column, or with * all unknown ones.", _LIST)
    ] = None,
    history: issues.HistoryOption = None,
    period: issues.PeriodOption = None,
    since: issues.SinceOption = None,
    as_of: issues.AsOfOption = None,
    movement: issues.MovementOption = None,
    history_sheet: issues.HistorySheetOption = None,
    history_header_row: issues.HistoryHeaderOption = None,
    column: Annotated[
        list[str] | None,
        valued("KEY=HEADER", "The column of a role or key; may be repeated.", READING),
    ] = None,
    where: Annotated[
        list[str] | None, valued("COLUMN=A,B", "Keep these rows; may be repeated.", READING)
    ] = None,
    header_row: Annotated[int | None, valued("N", "The row of the header.", READING)] = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    date_order: Annotated[
        str | None, valued("dmy|mdy|ymd", "For dates such as 03/04/2024.", READING)
    ] = None,
    form: FormatOption = None,
    output: Annotated[Path | None, output_option("html", "ics")] = None,
    plot: PlotOption = None,
    require_current: Annotated[
        bool,
        typer.Option(
            "--require-current",
            help="Exit with 4 if a job is overdue or an order is due.",
            rich_help_panel=OUTPUT,
        ),
    ] = False,
) -> None:
    """Say what to replace when, and what to order today.

    The installed file has a row a position: Position, and Installed (a date) or Age; and if
    needed Part, Count, Usage and Last tested. The reading options are for the parts list if there
    is one.
    """
    from maintplan.cli.overrides import parse_overrides, split_assignment
    from maintplan.inputs.values import parse_number, parse_option
    from maintplan.jobs.plant.schedule import schedule
    from maintplan.output.plant.schedule import view
    from maintplan.output.terminal import progress
    from maintplan.words import count

    with progress() as report, spelt(_spelling):
        result = schedule(
            config,
            parts=parts,
            installed=installed,
            today=today,
            by=by.value if by else None,
            budget=parse_option(budget, "budget", parse_number),
            interval=interval,
            quantity=quantity,
            overrides=parse_overrides(assignments),
            skip_invalid=skip_invalid,
            ignore=ignore or (),
            columns=dict(split_assignment(c, "--column", "position=Tag") for c in column or ()),
            where=where or (),
            header_row=header_row,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            date_order=date_order,
            progress=report,
            history=history,
            period=period,
            since=since,
            as_of=as_of,
            history_sheet=history_sheet,
            history_header_row=history_header_row,
            movement=issues.parse_movements(movement),
        )
    emit(view(result, show_periods=by is not None, where=where or ()), form, output, plot)
    overdue, due = sum(job.overdue for job in result.jobs), sum(o.firm for o in result.orders)
    if require_current and (overdue or due):
        found = f"{count(overdue, 'job')} overdue, {count(due, 'order')} due"
        raise NotCurrentError(f"--require-current: {found}")


def _spelling(name: str, value: Any) -> str:
    """A list's defaults are an argument here, where `catalog` has an option."""
    return "CONFIG" if name == "config" else as_flag(name, value)

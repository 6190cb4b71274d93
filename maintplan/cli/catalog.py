"""`maintplan catalog`."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from maintplan.cli import history as issues
from maintplan.cli.options import (
    BUDGET_HELP,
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

app = typer.Typer()
_reading = partial(valued, panel=READING)


class By(StrEnum):
    COST = "cost"
    GOALS = "goals"


@app.command(
    epilog=example(
        "catalog parts.xlsx --config defaults.yaml --budget 250000",
        "catalog parts.csv --config defaults.yaml --output plan.xlsx",
        'catalog parts.csv --config defaults.yaml --history issues.csv --backtest "1 year"',
    )
)
def catalog(
    parts: Annotated[Path, typer.Argument(metavar="PARTS", help="A CSV file or a workbook.")],
    config: Annotated[
        Path | None,
        typer.Option(metavar="DEFAULTS", help="A config with the values of empty cells."),
    ] = None,
    budget: Annotated[str | None, typer.Option(metavar="AMOUNT", help=BUDGET_HELP)] = None,
    by: Annotated[
        By,
        typer.Option(case_sensitive=False, help="The least total cost, or each row's own goals."),
    ] = By.COST,
    prefer: Annotated[
        str | None,
        typer.Option(metavar="score|cost", help="With --by goals: what decides between equals."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The longest that CBC may search.")
    ] = 60,
    history: issues.HistoryOption = None,
    period: issues.PeriodOption = None,
    since: issues.SinceOption = None,
    as_of: issues.AsOfOption = None,
    movement: issues.MovementOption = None,
    history_sheet: issues.HistorySheetOption = None,
    history_header_row: issues.HistoryHeaderOption = None,
    backtest: Annotated[
        str | None, issues.of_history("DURATION", "Plan without the history's end, and replay it.")
    ] = None,
    date_order: Annotated[
        str | None, issues.of_history("dmy|mdy|ymd", "How to read dates such as 03/04/2024.")
    ] = None,
    skip_invalid: Annotated[
        bool,
        typer.Option(
            "--skip-invalid",
            help="Plan the good rows, and list the others.",
            rich_help_panel=READING,
        ),
    ] = False,
    ignore: Annotated[
        list[str] | None, _reading("HEADER", "Pass over a column, or with * all unknown ones.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _reading(
            "KEY=HEADER",
            "The column (or none) that holds a key, the site or the unit, or the history's date, "
            "quantity, movement or history.part. May be repeated.",
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        _reading(
            "COLUMN=A,B",
            "Keep these rows, in each file that has the column; ~ looks for words, and != or !~ "
            "drops rows. May be repeated.",
        ),
    ] = None,
    header_row: Annotated[
        int | None, _reading("N", "The row of the header, if it is not found.")
    ] = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    assignments: SetOption = None,
    form: FormatOption = None,
    output: Annotated[Path | None, output_option("html")] = None,
    plot: PlotOption = None,
) -> None:
    """Plan a whole parts list, within one budget.

    PARTS has one part a row. A header is a config key (costs.preventive) or its plain spelling
    (Name, Shape, Scale, Preventive cost, Corrective cost, Unit price, Lead time). With
    --history, a row needs only its price, lead time and stock costs.
    """
    from maintplan.cli.overrides import parse_overrides, split_assignment
    from maintplan.inputs.values import chooser, parse_number, parse_option
    from maintplan.jobs.plant.catalog import catalog
    from maintplan.output.plant.catalog import view
    from maintplan.output.terminal import progress

    prefer = parse_option(prefer, "prefer", chooser(("score", "cost")))
    with progress() as report:
        result = catalog(
            parts,
            config,
            budget=parse_option(budget, "budget", parse_number),
            by=by.value,
            overrides=parse_overrides(assignments) | ({"prefer": prefer} if prefer else {}),
            skip_invalid=skip_invalid,
            ignore=ignore or (),
            columns=dict(split_assignment(c, "--column", "units=Qty") for c in column or ()),
            where=where or (),
            header_row=header_row,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            time_limit=time_limit,
            progress=report,
            history=history,
            backtest=backtest,
            period=period,
            since=since,
            as_of=as_of,
            date_order=date_order,
            movement=issues.parse_movements(movement),
            history_sheet=history_sheet,
            history_header_row=history_header_row,
        )
    emit(view(result), form, output, plot)

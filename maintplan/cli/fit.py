"""`maintplan fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from maintplan.cli.options import (
    OUTPUT,
    READING,
    DecimalOption,
    EncodingOption,
    FormatOption,
    OutputOption,
    PlotOption,
    SheetOption,
    emit,
    example,
)
from maintplan.errors import Fault, InputError
from maintplan.files import check_outputs
from maintplan.words import quoted

app = typer.Typer()

_MODEL, _ROWS, _MEANING = "What to fit", "Which rows count", "What the rows mean"


def _option(name: str, metavar: str, text: str, group: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False, rich_help_panel=group)


def _switch(name: str, text: str, group: str) -> Any:
    return typer.Option(name, help=text, rich_help_panel=group)


@app.command(
    epilog=example(
        "fit records.csv --plot fit.png",
        "fit export.xlsx --as-of 2025-06-30 --time-unit month",
        "fit orders.csv --as-of 2025-06-30 --status PM01=failed --status PM02=planned",
        "fit orders.csv --as-of 2025-06-30 --since 2020-01-01 --estimate bayes",
        "fit records.csv --by-mode",
        "fit repairs.csv --ages cumulative --repaired",
    )
)
def fit(
    records: Annotated[
        Path,
        typer.Argument(
            metavar="RECORDS", help="A CSV or TSV file, or a workbook (.xlsx, .xls or .ods)."
        ),
    ],
    estimate: Annotated[
        str | None,
        _option(
            "--estimate",
            "mle|bayes",
            "bayes allows for few failures or none, and counts silent time. Default: mle.",
            _MODEL,
        ),
    ] = None,
    distribution: Annotated[
        str | None,
        _option(
            "--distribution",
            "NAME",
            "Fit only weibull, exponential, gamma, lognormal or loglogistic; or weibull_mixture, "
            "for parts from two populations.",
            _MODEL,
        ),
    ] = None,
    shape: Annotated[
        float | None,
        _option("--shape", "X", "Fix a Weibull shape, for few failures or none.", _MODEL),
    ] = None,
    by_mode: Annotated[
        bool, _switch("--by-mode", "Fit each failure mode on its own, and combine them.", _MODEL)
    ] = False,
    location: Annotated[
        bool, _switch("--location", "Fit a Weibull with an age before which nothing fails.", _MODEL)
    ] = False,
    repaired: Annotated[
        bool, _switch("--repaired", "A failure is mended, and leaves the age as it was.", _MODEL)
    ] = False,
    confidence: Annotated[
        float, _option("--confidence", "P", "The level of the bounds. Default: 0.95.", _MODEL)
    ] = 0.95,
    part: Annotated[str | None, _option("--part", "NAME", "Fit only this part.", _ROWS)] = None,
    units: Annotated[
        int | None,
        _option("--units", "N", "The part's positions, with those that have no row.", _ROWS),
    ] = None,
    where: Annotated[
        list[str] | None,
        _option(
            "--where",
            "COLUMN=A,B",
            "Keep the rows that equal one of these, or with ~ contain one; != and !~ drop them. "
            "May be repeated.",
            _ROWS,
        ),
    ] = None,
    since: Annotated[
        str | None,
        _option("--since", "YYYY-MM-DD", "The records are complete from this date.", _ROWS),
    ] = None,
    as_of: Annotated[
        str | None,
        _option(
            "--as-of",
            "YYYY-MM-DD|last",
            "The date of the export, or each asset's own last row.",
            _ROWS,
        ),
    ] = None,
    skip_invalid: Annotated[
        bool, _switch("--skip-invalid", "Leave out faulty rows, with a warning.", _ROWS)
    ] = False,
    column: Annotated[
        list[str] | None,
        _option(
            "--column",
            "ROLE=HEADER",
            "The header (or none) for time, event, count, entry, part, lower, upper, installed, "
            "removed, asset, position, date, meter, cost, mode, order_status, failures, "
            "suspensions, inspected, site, movement or quantity; may be repeated.",
            _MEANING,
        ),
    ] = None,
    status: Annotated[
        list[str] | None,
        _option(
            "--status",
            "WORD=MEANING",
            "A status or order type means failed, suspended, planned or ignored; an order's "
            "status, done or ignored. May be repeated.",
            _MEANING,
        ),
    ] = None,
    age_unit: Annotated[
        str | None, _option("--age-unit", "UNIT", "The unit of the ages in the file.", _MEANING)
    ] = None,
    ages: Annotated[
        str | None,
        _option(
            "--ages",
            "cumulative|separate",
            "Whether ages run on through an asset's rows.",
            _MEANING,
        ),
    ] = None,
    failures: Annotated[
        Path | None,
        _option("--failures", "FILE", "A second log, whose rows are the failures.", _MEANING),
    ] = None,
    date_order: Annotated[
        str | None, _option("--date-order", "dmy|mdy|ymd", "How to read 03/04/2024.", READING)
    ] = None,
    header_row: Annotated[
        int | None, _option("--header-row", "N", "The number of the header's row.", READING)
    ] = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
    time_unit: Annotated[
        str | None,
        _option(
            "--time-unit", "UNIT", "The results' unit. Default: the file's; day for dates.", OUTPUT
        ),
    ] = None,
    lives: Annotated[
        Path | None,
        _option("--lives", "FILE", "Write the lives that were derived, as CSV.", OUTPUT),
    ] = None,
) -> None:
    """Fit a lifetime to failure records.

    RECORDS has a row for each unit: its age (time) and whether it failed (event: 1 or 0, or a word
    such as failed or running). In place of the age it may have a range of ages (lower, upper) or
    dates (installed, removed, reason). The columns count, entry, part and mode are optional.

    Or RECORDS is a log, with a row for each event: its asset, its date or meter reading, and
    perhaps its part, order type and cost. Each position's lives are then rebuilt from the events.
    """
    settings = dict(locals())
    from maintplan.inputs.records.request import FitRequest
    from maintplan.jobs.fit.fit import fit
    from maintplan.output.fit.view import view
    from maintplan.output.terminal import progress, tell

    settings["columns"] = _mapping("--column", column, "time=Hours")
    settings["status"] = _mapping("--status", status, "leak=failed")
    check_outputs(output, plot, lives)
    with progress() as report:
        result = fit(
            records,
            lives=lives,
            progress=report,
            **{k: settings[k] for k in FitRequest.model_fields},
        )
    emit(view(result), form, output, plot)
    if lives:
        tell("wrote", str(lives))


def _mapping(flag: str, pairs: list[str] | None, form: str) -> dict[str, str]:
    """Repeated KEY=VALUE options. A header or a status word may itself hold "="."""
    found: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=") if flag == "--column" else pair.rpartition("=")
        if not equals:
            raise InputError(Fault(f"write it as {form}, not {quoted(pair)}", flag))
        if found.setdefault(key, value) != value:
            raise InputError(Fault(f"{quoted(key)} is given twice; keep one", flag))
    return found

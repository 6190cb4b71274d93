"""The options that commands share, and sending a view where they say."""

import sys
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintplan.errors import Fault, InputError, MaintplanError
from maintplan.files import check_outputs, check_writable, write_file, write_stdout

if TYPE_CHECKING:
    from maintplan.output.view import View

CHART_KINDS = ("png", "svg", "pdf")
_NOT_TEXT = (*CHART_KINDS, "html", "ics", "xls", "ods", "docx")
_OWN_FORMAT = {"xlsx": "a workbook", "html": "a page", "ics": "a calendar"}
# Headings in `--help`, for `typer.Option(rich_help_panel=...)`.
READING, OUTPUT = "Reading the file", "Output"
BUDGET_HELP = (
    "Caps the price of the spares used in a horizon, in the long run; not the orders placed."
)


def valued(metavar: str, text: str, panel: str | None = None) -> Any:
    """An option that takes a value, under this heading of `--help`."""
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def writable(path: Path | None) -> Path | None:
    """The callback of any option that names a file to write."""
    if path is not None:
        check_writable(path)
    return path


def _kind(path: Path) -> str:
    ending = path.suffix.lower().lstrip(".")
    return "html" if ending == "htm" else ending


def check_ending(path: Path, allowed: tuple[str, ...], message: str) -> None:
    """Refuse to write text under the ending of a kind of file that the command does not have."""
    if _kind(path) in _NOT_TEXT and _kind(path) not in allowed:
        raise InputError(Fault(message, f"--output {path}"))


def output_option(*more: str) -> Any:
    """`--output`, for a command whose view has these kinds too: "html" and "ics"."""
    endings = ", ".join(f".{kind}" for kind in ("json", "csv", "xlsx", *more))
    others = "--plot draws charts" if "html" in more else "`report` writes HTML, and --plot charts"

    def check(path: Path | None) -> Path | None:
        if path is not None:
            check_ending(path, more, f"a result is {endings} or text; {others}")
        return writable(path)

    return typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        callback=check,
        help=f"Write the result to a file ({endings} or text).",
        rich_help_panel=OUTPUT,
    )


def _chart_file(path: Path | None) -> Path | None:
    if path is not None and _kind(path) not in CHART_KINDS:
        raise InputError(Fault("a chart's name must end in .png, .svg or .pdf", f"--plot {path}"))
    return writable(path)


SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a config key; may be repeated."),
]
FormatOption = Annotated[
    Format | None,
    typer.Option(
        "--format",
        case_sensitive=False,
        help="Default: table, or the ending of --output.",
        rich_help_panel=OUTPUT,
    ),
]
OutputOption = Annotated[Path | None, output_option()]
PlotOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        callback=_chart_file,
        help="Draw a chart (.png, .svg or .pdf).",
        rich_help_panel=OUTPUT,
    ),
]
DecimalOption = Annotated[
    str | None,
    typer.Option(
        metavar="point|comma", help="How to read 1,500 and 1.500.", rich_help_panel=READING
    ),
]
SheetOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet of a workbook.", rich_help_panel=READING),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The text encoding, such as cp1250.", rich_help_panel=READING
    ),
]
SeedOption = Annotated[
    int, typer.Option(min=0, metavar="N", help="The same seed gives the same result.")
]


def example(*lines: str) -> str:
    """The epilog of a command's help."""
    return "\b\nExample:\n" + "\n".join(f"  maintplan {line}" for line in lines)


def emit(view: "View", form: Format | None, output: Path | None, plot: Path | None = None) -> None:
    """Write the result to stdout or `output`, its chart to `plot` and its warnings to stderr."""
    from maintplan.output import terminal

    check_outputs(output, plot)
    ending = _kind(output) if output else ""
    if ending in _OWN_FORMAT and form:
        message = f"{_OWN_FORMAT[ending]} has no --format; leave that out"
        raise InputError(Fault(message, str(output)))
    try:
        try:
            _write_result(view, form or ending, output)
        finally:
            for warning in view.warnings:
                terminal.tell("warning", warning)
        if output:
            terminal.tell("wrote", str(output))
    finally:  # a closed pipe or a full disk is no reason to lose the chart too
        if plot and view.chart:
            _write_chart(view.chart, plot)


def _write_result(view: "View", kind: str, output: Path | None) -> None:
    from maintplan.output.terminal import progress

    with progress() as report:
        report("writing the result")
        content = _content(view, kind, output)
    if output is None:
        write_stdout(str(content))
        return
    try:
        write_file(output, content)
    except InputError:  # the work is done, so show what it found
        with suppress(MaintplanError):
            write_stdout(str(_content(view, Format.TABLE, None)))
        raise


def _write_chart(chart: Any, path: Path) -> None:
    from maintplan.output.charts.canvas import draw
    from maintplan.output.terminal import tell

    write_file(path, draw(chart, _kind(path), lambda message: tell("warning", message)))
    tell("wrote", str(path))


def _content(view: "View", kind: str, output: Path | None) -> str | bytes:
    from maintplan.output import formats, terminal

    if kind == "json":
        return formats.to_json(view.data())
    if kind == "csv":
        return csv_for(output, view.csv() if view.csv else formats.to_csv(view.rows()))
    if kind == "xlsx":
        from maintplan.output.workbook import to_workbook

        return to_workbook(view)
    if kind == "html" and view.page:
        return view.page()
    if kind == "ics" and view.calendar:
        return view.calendar(output)
    return terminal.render(view.blocks(), None if output else sys.stdout)


def csv_for(output: Path | None, text: str) -> str:
    """CSV as its reader needs it. A pipe, and so a script, always gets it untouched."""
    from maintplan.output.terminal import is_terminal, printable

    if output.is_char_device() if output else is_terminal(sys.stdout):
        return printable(text)
    # Excel takes a file with no byte-order mark for the local code page. A script would take the
    # mark for part of the first header, so only a file that Excel would garble gets one.
    for_excel = sys.platform == "win32" and output is not None and _kind(output) == "csv"
    return "\ufeff" + text if for_excel and not text.isascii() else text

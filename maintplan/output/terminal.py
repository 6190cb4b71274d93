"""Blocks, warnings, errors and progress in a terminal. Users' text is never read as markup."""

import io
import re
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from maintplan.files import abandon
from maintplan.output.view import Block, Bullets, Facts, Text, TextTable

WIDTH = 80
_STYLED_ROWS = 200
_PATIENCE = 2.0  # seconds of silence
_STYLES = {"title": "bold", "heading": "bold", "lead": "bold green", "dim": "dim", "code": "cyan"}
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_HEADER_RULE = box.Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)


def printable(text: str) -> str:
    """Show control characters as escapes, so that a name cannot drive the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def _text(text: str, style: str = "") -> RichText:
    return RichText(printable(text), style=style)


def render(blocks: Iterable[Block], target: IO[str] | None = None) -> str:
    """Lay blocks out, with colour and the real width if `target` is a terminal."""
    screen = Console(file=target) if is_terminal(target) else None
    console = Console(
        file=(buffer := io.StringIO()),
        width=min(max(screen.width, 40), 100) if screen else WIDTH,
        force_terminal=bool(screen and not screen.legacy_windows),
        height=25,
    )
    for index, block in enumerate(b for b in blocks if not _is_empty(b)):
        if index and not (isinstance(block, Text) and block.style in ("dim", "code")):
            console.print()
        _print(console, block)
    return re.sub(r" +$", "", buffer.getvalue(), flags=re.MULTILINE)


def _is_empty(block: Block) -> bool:
    return isinstance(block, Bullets) and not block.items


def _print(console: Console, block: Block) -> None:
    if isinstance(block, Text):
        console.print(
            _text(block.text, _STYLES.get(block.style, "")), soft_wrap=block.style == "code"
        )
        return
    if block.title:
        console.print(_text(block.title, "bold"))
    if isinstance(block, TextTable):
        _print_table(console, block)
        return
    facts = isinstance(block, Facts)
    grid = RichTable.grid(padding=(0, 2 if facts else 1))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, value in block.rows if isinstance(block, Facts) else (("-", i) for i in block.items):
        grid.add_row(_text(label), _text(value))
    console.print(grid)


def _print_table(console: Console, block: TextTable) -> None:
    """Words wrap to fit the width. Numbers never do: the table grows past it instead."""
    columns = zip(block.headers, *block.rows, strict=True)
    widths = [max(map(cell_len, printable("\n".join(cells)).split("\n"))) for cells in columns]
    while block.words and sum(widths) + 2 * (len(widths) - 1) > console.width:
        widest = max(block.words, key=lambda index: widths[index])
        if widths[widest] <= 12:
            break
        widths[widest] -= 1
    # rich takes half a millisecond a row, so a long table of numbers is padded here.
    plain = () if block.words else block.rows[_STYLED_ROWS:]
    styled = replace(block, rows=block.rows[: len(block.rows) - len(plain)])
    console.print(_table(styled, widths), crop=False)
    for row in plain:
        cells = (printable(cell).rjust(width) for cell, width in zip(row, widths, strict=True))
        console.file.write("  ".join(cells) + "\n")


def _table(block: TextTable, widths: list[int]) -> RichTable:
    table = RichTable(
        box=_HEADER_RULE,
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
        width=sum(widths) + 2 * (len(widths) - 1),
    )
    for index, header in enumerate(block.headers):
        table.add_column(
            _text(header),
            justify="left" if index in block.words else "right",
            width=widths[index],
            overflow="fold",
        )
    for index, row in enumerate(block.rows):
        table.add_row(*map(_text, row), style="bold" if index in block.marked else "")
    return table


def is_terminal(stream: IO[str] | None) -> bool:
    return stream is not None and stream.isatty()


def tell(label: str, message: str) -> None:
    """Write a warning or an error to stderr. Only a terminal gets it wrapped, so logs grep."""
    if is_terminal(sys.stderr):
        colour = "red" if label == "error" else "yellow"
        Console(stderr=True).print(RichText.assemble((f"{label}: ", colour), _text(message)))
    else:
        _log(f"{label}: {printable(message)}\n")


def _log(text: str) -> None:
    """Write to stderr. A log that is full or closed must not end the work that it tells of."""
    if sys.stderr is not None:
        try:
            sys.stderr.write(text)
            sys.stderr.flush()
        except OSError:
            abandon(sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function that shows how a long run is going, on stderr.

    After a silent second, a terminal gets one line that is rewritten and then rubbed out. A log or
    a pipe gets nothing. Work that reports nothing for two seconds shows its time.
    """
    if not is_terminal(sys.stderr):
        yield lambda _: None
        return
    start, lock, ended = time.monotonic(), threading.Lock(), threading.Event()
    due, shown, heard, latest = start + 1, 0, start, "working"

    def show(message: str) -> None:
        nonlocal due, shown
        if (now := time.monotonic()) < due:
            return
        due, line = now + 0.1, printable(message)
        # Spaces rub out the last line: an old Windows console knows no escape codes.
        shown = min(max(shown, cell_len(line)), Console(stderr=True).width - 1)
        _log("\r" + set_cell_size(line, shown))

    def report(message: str) -> None:
        nonlocal heard, latest
        with lock:
            heard, latest = time.monotonic(), message
            show(message)

    def tick() -> None:
        while not ended.wait(_PATIENCE / 8):
            with lock:
                if (now := time.monotonic()) - heard >= _PATIENCE:
                    show(f"{latest} ({now - start:.0f} s)")

    (ticker := threading.Thread(target=tick, daemon=True)).start()
    try:
        yield report
    finally:
        ended.set()
        ticker.join()
        if shown:
            _log(f"\r{' ' * shown}\r")

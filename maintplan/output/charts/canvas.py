"""What all charts share: the look, colours that suit colour-blind readers, and saving."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from maintplan.output.terminal import printable
from maintplan.words import number

# The palette of Okabe and Ito. Marker and line styles must differ too, for grey print.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
GREY = "#555555"

_STYLE: Any = {
    "text.parse_math": False,  # users' names may hold dollar signs
    "font.size": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "svg.hashsalt": "maintplan",  # with no dates, the same chart gives the same bytes
    "svg.fonttype": "none",
}
_NO_DATE: dict[str, Any] = {
    "png": {},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.2), **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row, with numbers written as the tables write them."""
    figure = Figure(figsize=size, layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for panel in panels:
        plain_ticks(panel)
    return figure, panels


def plain_ticks(panel: Axes) -> None:
    """Call this again after `set_xscale`, which puts matplotlib's own notation back."""
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 14), 7)))
        axis.set_minor_formatter(FuncFormatter(lambda *_: ""))


def label(text: str, longest: int = 40) -> str:
    """A user's text made fit for a chart."""
    text = printable(" ".join(text.split()))
    return text if len(text) <= longest else text[: longest - 1] + "…"


def legend_below(figure: Figure, panel: Axes, columns: int = 3) -> None:
    """A legend outside the panels, where it can hide no data."""
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def draw(chart: Callable[[], Figure], kind: str) -> bytes:
    """Build a chart in the shared style and save it as "png", "svg" or "pdf"."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        buffer = io.BytesIO()
        chart().savefig(buffer, format=kind, dpi=150, metadata=_NO_DATE[kind])
    return buffer.getvalue()

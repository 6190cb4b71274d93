"""Blocks and charts as one self-contained page. The template escapes all text."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, TypeAlias

import jinja2
from markupsafe import Markup

from maintplan.output.charts.canvas import draw
from maintplan.output.terminal import printable
from maintplan.output.view import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ON_A_PAGE = 500  # rows of a table
_WIDTH = 4.9  # inches: two fit side by side on paper, and one stays readable on a phone
_WIDE = 6.2
_HEIGHT = 0.88  # of the chart's own


@dataclass(frozen=True)
class Chart:
    description: str
    build: "Callable[[], Figure]"
    wide: bool = False


@dataclass(frozen=True)
class Tiles:
    """A few large figures side by side, each with its caption."""

    tiles: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Sketch:
    """A chart the size of a stamp, which the template draws: a page may have hundreds. All numbers
    run from 0 to 1. The `ring` and the first of the `bars` are today's."""

    description: str
    line: Sequence[tuple[float, float]] = ()
    ring: tuple[float, float] | None = None
    dot: tuple[float, float] | None = None
    bars: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class Card:
    title: str
    lead: str
    text: str
    sketch: Sketch | None


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]


Item: TypeAlias = Block | Chart | Tiles | Cards


def page(title: str, subtitle: str, sections: Mapping[str, Sequence[Item]]) -> str:
    """A section with no name has a printed sheet of its own. Empty ones are left out."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("maintplan"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    serial = count(1)
    environment.filters["kind"] = lambda item: type(item).__name__
    environment.filters["svg"] = lambda chart: _svg(chart, f"c{next(serial)}-")
    template = environment.get_template("report.html")
    return template.render(title=title, subtitle=subtitle, sections=sections)


def _svg(chart: Chart, prefix: str) -> Markup:
    """The bare element, with ids of its own. matplotlib has already escaped its text."""

    def build() -> "Figure":
        figure = chart.build()
        figure.set_size_inches(_WIDE if chart.wide else _WIDTH, figure.get_figheight() * _HEIGHT)
        for old in list(figure.legends):
            texts = [text.get_text() for text in old.get_texts()]
            figure.legend(
                filter(None, old.legend_handles),
                texts,
                loc="outside lower center",
                ncols=2 + chart.wide,
            )
            old.remove()
        return figure

    def own_ids(tag: re.Match[str]) -> str:
        bare = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        return re.sub(r'( id="|url\(#|href="#)', rf"\1{prefix}", bare)

    text = draw(build, "svg").decode()
    return Markup(re.sub(r"<[^>]+>", own_ids, text[text.index("<svg") :]))

"""What no export can say, as questions with what the files show towards an answer."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

from maintplan.inputs.exports import opening, roles
from maintplan.inputs.exports.items import open_items
from maintplan.inputs.exports.movements import open_movements
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.orders import open_orders, plain_type
from maintplan.inputs.exports.spec import HOW_MUCH, ORDER_TYPES, WHICH, hourly
from maintplan.inputs.roles import movement_of
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import Codebook, by_spelling, code_key
from maintplan.inputs.tables.units import is_headed
from maintplan.inputs.tables.vocabulary import meanings
from maintplan.inputs.times import PriceShare, parse_rate
from maintplan.inputs.values import chooser, parse_number
from maintplan.plant.names import Names
from maintplan.words import count, listing, quoted, some_names

_JOB_WORDS = Codebook("job_words", {"failed": ("planned", "ignored"), "planned": ("ignored",)})
_MOST_CLASSES = 12


class Question(NamedTuple):
    """On the key at `path` of plant.yaml. `about` is what to know to answer it, and `check` returns
    an answer as it is to be written, or raises ValueError. `proposal` may be WHICH or HOW_MUCH."""

    path: tuple[str, ...]
    asked: str
    about: str
    proposal: str
    check: Callable[[str], str]


def opened(kind: str, export: Any) -> AnyReader:
    """An export with its columns found, and no more."""
    if kind == "orders":
        return open_orders(export)
    if kind == "movements":
        return open_movements(export)[0]
    if kind == "items":
        reader = open_items(export)
        reader.find_columns()
        return reader
    return opening.with_columns(export, *roles.LISTS[kind])


def place_question(kind: str, reader: AnyReader) -> Iterator[Question]:
    """Where an export has several sites, or stores."""
    rows = None
    if kind == "movements":
        rows = mapped(reader.texts("movement"), lambda text: movement_of(text) != "ignored") > 0
    for role in ("site", "store"):
        if len(found := opening.places_in(reader, role, rows)) > 1:
            header, choose = reader.header(role), partial(_some_of, found)
            yield Question(
                ("files", kind, "where", header),
                f"Which {role} is to be planned, or which several as one",
                f"{reader.path.name} has {some_names(found, 8)}; put commas between several",
                WHICH,
                choose,
            )


def _some_of(places: list[str], answer: str) -> str:
    choose = chooser(places)
    with suppress(ValueError):
        return choose(answer)
    return ",".join(places if answer.lower() == "all" else map(choose, answer.split(",")))


def order_types(reader: AnyReader) -> Iterator[Question]:
    texts, kept = defaultdict[str, Counter[str]](Counter), reader.kept.tolist()
    for kind, text in compress(
        zip(reader.texts("type"), reader.texts("description"), strict=True), kept
    ):
        texts[code_key(kind)][text] += 1
    numbers = reader.texts("order") if "order" in reader.roles else range(len(kept))
    orders = Counter(
        kind for kind, _ in set(compress(zip(reader.texts("type"), numbers, strict=True), kept))
    )
    for kind, n in sorted(by_spelling(dict(sorted(orders.items()))).items()):
        own = texts[code_key(kind)]
        samples = [text[:40] for text, _ in own.most_common(3) if text][:2]
        about = count(n, "order") + (
            f", such as {listing(map(quoted, samples))}" if samples else ""
        )
        asked = f"Are orders of the type {kind} failed, planned or ignored"
        path = ("files", "orders", "types", kind)
        yield Question(
            path,
            asked,
            about,
            _proposal(kind, own),
            chooser(ORDER_TYPES, f="failed", p="planned", i="ignored"),
        )


def _proposal(kind: str, texts: Counter[str]) -> str:
    """By its own word; else by most of its texts; else by what the code usually is."""
    votes = Counter[str | None]()
    for text, n in texts.most_common(500):
        votes[_JOB_WORDS.meaning(text)] += n
    (meaning, n), *_ = votes.most_common(1)
    by_texts = meaning if 2 * n > votes.total() else None
    return plain_type(kind) or by_texts or meanings("order_types").get(code_key(kind)) or WHICH


def movement_types(reader: AnyReader) -> Iterator[Question]:
    rows = reader.tally(reader.texts("movement")) if "movement" in reader.roles else {}
    for kind, n in sorted(
        by_spelling({t: n for t, n in rows.items() if not movement_of(t)}).items()
    ):
        asked = f"Are movements of the type {kind} an issue, a return or ignored"
        check = chooser(("issue", "return", "ignored"))
        yield Question(("files", "movements", "types", kind), asked, count(n, "row"), WHICH, check)


def lost_production(assets: AnyReader | None) -> Iterator[Question]:
    def check(text: str) -> str:
        rate = f"{text}/h" if text.replace(".", "").isdecimal() else text
        hourly(rate)
        return rate

    classes, asked = Names(), "What does an hour of lost production cost"
    sizes = Counter(classes.codes(assets.texts("criticality")).tolist() if assets else ())
    if not 1 < len(classes) - 1 <= _MOST_CLASSES:
        yield Question(("lost_production",), asked, "such as 400/h", HOW_MUCH, check)
        return
    for name in sorted(classes.spelt[1:]):
        about = f"{count(sizes[classes.code(name)], 'asset')}; such as 400/h"
        yield Question(
            ("lost_production", name), f"{asked} at criticality {name}", about, HOW_MUCH, check
        )


def stock_costs(headers: list[str]) -> Iterator[Question]:
    """`headers` are those of all the exports, which may show the system."""

    def amount(text: str) -> str:
        if parse_number(text) < 0:
            raise ValueError("must be at least 0")
        return text

    def share(text: str) -> str:
        rate = (
            text.removesuffix("%") + "%/year"
            if text.rstrip("%").replace(".", "").isdecimal()
            else text
        )
        if not isinstance(parse_rate(rate, "year", None), PriceShare) or text.startswith("0."):
            raise ValueError("must be a share of the price, such as 20%/year")
        return rate

    yield Question(
        ("spares", "order_cost"),
        "What does it cost to place one order",
        "to place one order, such as 60",
        HOW_MUCH,
        amount,
    )
    yield Question(
        ("spares", "holding_rate"),
        "What does it cost to hold stock",
        "to hold stock, as a share of its price",
        "20%/year",
        share,
    )
    like_maximo = any(is_headed(header, "orders_at_or_below") for header in headers)
    # "Reorder Point" alone is any system's.
    like_sap = len({h for h in headers if is_headed(h, "orders_below lead_time_in_days")}) > 1
    proposal = "at_or_below" if like_maximo else "below" if like_sap else WHICH
    yield Question(
        ("spares", "reorder_when"),
        "Does the system order when stock is below the min, or at_or_below it",
        "SAP and Odoo order below the min, and Maximo at_or_below it",
        proposal,
        chooser(("below", "at_or_below")),
    )

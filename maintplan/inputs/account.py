"""The account of one reading, which every view shows."""

import re
from dataclasses import dataclass, field

from maintplan.words import count, listing, quoted

ROW_USES = {
    "used": "used",
    "merged": "merged as repeats",
    "ignored": "ignored",
    "filtered": "filtered out",
    "after_as_of": "dated after the end",
    "before_first": "before the watch on their position began",
    "no_part": "naming no part",
    "invalid": "invalid",
}
JOINED_USES = {
    "not_done": "open or cancelled",
    "not_joined": "naming what another file lacks",
    "no_asset": "naming no asset",
    "renews_nothing": "renewing no part",
}
"""Of a plant's exports only."""


@dataclass(frozen=True)
class Reading:
    """How a file was read: the header for each role, the headers that play none, and notes.

    `history` says that the rows were events. `accounted` counts the rows by what became of them.
    `warnings` are the doubts that are left. `source` is the `path`, and the sheet if it has
    several.
    """

    rows: int
    columns: dict[str, str]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]
    history: bool = False
    accounted: dict[str, int] = field(default_factory=dict)
    path: str = ""
    source: str = ""
    warnings: tuple[str, ...] = ()

    def roles_in_words(self, plain_too: bool = True) -> str:
        """Write "time from 'Hours', event". A plain header is one that says what its role says."""
        pairs = (pair for pair in self.columns.items() if plain_too or not _says_the_same(*pair))
        return ", ".join(r if h == r else f"{r} from {quoted(h)}" for r, h in pairs)

    def unused_in_words(self) -> str:
        unused = (quoted(h) for h in self.unused_columns if h not in self.columns.values())
        return listing(unused, most=12)

    def rows_in_words(self) -> str:
        """Write "90 used, 4 merged as repeats"; nothing if all were used, unless as events."""
        if not self.history and self.accounted.get("used") == self.rows:
            return ""
        return ", ".join(
            f"{n:,} {(ROW_USES | JOINED_USES)[use]}" for use, n in self.accounted.items() if n
        )

    def phrases(self) -> tuple[str, ...]:
        """The whole account but the warnings, which a result shows with its own."""
        unused, rows = self.unused_in_words(), self.rows_in_words()
        found = [
            *self.notes,
            self.roles_in_words(plain_too=False),
            unused and f"not used: {unused}",
        ]
        return tuple(filter(None, [*found, rows and f"of {count(self.rows, 'row')}, {rows}"]))

    def in_words(self) -> str:
        return f"{self.source} was read as: {'; '.join(self.phrases()) or 'its headers say'}."


def _says_the_same(role: str, header: str) -> bool:
    """As "Preventive cost" and costs.preventive do."""
    said, meant = (
        {word.removesuffix("s") for word in re.findall(r"[^\W_]+", text.lower())}
        for text in (header, role)
    )
    return said <= meant

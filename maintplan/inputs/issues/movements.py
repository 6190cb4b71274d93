"""Which movements are issues and which are returns: by their type, or else by their sign."""

import numpy as np

from maintplan.inputs.issues.layouts import Moves
from maintplan.inputs.issues.roles import HistoryReader
from maintplan.inputs.roles import movement_of
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import classify, code_key
from maintplan.life.arrays import Array, Rows
from maintplan.plant.movements import RECENT_DAYS, reverse_recent_issues
from maintplan.spelling import option
from maintplan.words import count, listing, number, percent, quoted

_WAYS = {"issue": 1.0, "return": -1.0, "ignored": 0.0}
_SIGNS = {"negative": -1.0, "positive": 1.0}
_MOST_RETURNED = 0.2  # of the pieces issued; receipts come to about all of them


def _given(reader: HistoryReader) -> dict[str, str]:
    return {code_key(word): meaning for word, meaning in reader.options.movement}


def directions(reader: HistoryReader) -> Array:
    """By row: 1 for an issue, -1 for a return, 0 for neither, and NaN where the sign must tell."""
    given, is_typed = _given(reader), "movement" in reader.roles
    present = set(map(code_key, set(reader.texts("movement")))) if is_typed else set()
    for word, _ in reader.options.movement:
        if code_key(word) not in present | _SIGNS.keys():
            how = f"correct {option('movement')}, or name the column with {column('movement')}"
            reader.ask(f"no movement is called {quoted(word)}; {how}")
    if not is_typed:
        return np.full(len(reader.table), np.nan)

    def remedy(codes: list[str]) -> str:
        issue, back, ignored = (option("movement", {codes[0]: meaning}) for meaning in _WAYS)
        condition = f"{reader.header('movement')}={'' if codes[0] == 'blank' else codes[0]}"
        return (
            f"{issue}, {back} or {ignored}; or keep only the issues, as with "
            f"{option('where', [condition])}. If this is no movement type, give "
            + column("movement", "none")
        )

    by_sign = reader.roles["movement"] in reader.filtered or given.keys() & _SIGNS.keys()
    known = classify(
        reader,
        "movement",
        lambda t: given.get(code_key(t)) or movement_of(t),
        None if by_sign else remedy,
    )
    texts = reader.texts("movement")
    rows = reader.tally(texts)
    for meaning, words in (("issue", "issues"), ("return", "returns"), ("ignored", "left out")):
        if kinds := sorted(text for text in known if known[text] == meaning):
            size = count(sum(map(rows.__getitem__, kinds)), "row")
            reader.notes.append(
                f"{words}: {listing([k or 'blank' for k in kinds], most=12)} ({size})"
            )
    return mapped(texts, lambda text: _WAYS.get(known.get(text, ""), np.nan if by_sign else 1))


def signed(reader: HistoryReader, moves: Moves, direction: Array, part: Rows) -> Array:
    """The quantities with issues above 0, returns below 0 and all else at 0."""
    quantity, found = moves.quantity, np.zeros(len(moves.quantity))
    for way in (1, -1):  # within one kind, the rarer sign reverses a movement
        rows = direction == way
        found[rows] = way * quantity[rows] * (-1 if quantity[rows].sum() < 0 else 1)
    issues = direction == 1
    if (found[issues] < 0).any() and _sign_changed(moves, part, found, np.flatnonzero(issues)):
        reversing = issues & (found < 0)
        found[reversing] *= -_way_of_rarer_sign(reader, quantity[reversing])
    rows = np.isnan(direction) & (quantity != 0)
    if rows.any():
        ways = _ways(reader, quantity[rows])
        found[rows] = np.abs(quantity[rows]) * np.where(quantity[rows] < 0, *ways)
    return found


def _sign_changed(moves: Moves, part: Rows, size: Array, rows: Rows) -> bool:
    """Whether the issues of the rarer sign are too many to be reversals, or all come at one end."""
    when, size = moves.moment[rows], size[rows]
    rare, usual = when[size < 0], when[size > 0]
    are_many = -size[size < 0].sum() > _MOST_RETURNED * size[size > 0].sum()
    are_apart = len(rare) > 2 and (rare.min() > usual.max() or rare.max() < usual.min())
    recent = RECENT_DAYS if moves.timeline.dated else 1
    return (are_many or are_apart) and not reverse_recent_issues(part[rows], when, size, recent)


def _way_of_rarer_sign(reader: HistoryReader, quantity: Array) -> float:
    sign = "negative" if quantity[0] < 0 else "positive"
    if meaning := _given(reader).get(sign):
        reader.notes.append(f"among the issues, {sign} quantities are read as {meaning}")
        return _WAYS[meaning]
    reader.ask(
        f"{count(len(quantity), 'issue')} of a {sign} quantity, where the others have the opposite "
        f"sign, and they do not look like reversals; give {option('movement', {sign: 'issue'})} if "
        f"the system changed its sign, or {option('movement', {sign: 'return'})}",
        "quantity" if "quantity" in reader.roles else "",
    )
    return 1.0


def _ways(reader: HistoryReader, quantity: Array) -> list[float]:
    """What the negative and the positive numbers are, as in `directions`."""
    pieces = {name: float((sign * quantity).clip(0).sum()) for name, sign in _SIGNS.items()}
    rarer, usual = sorted(pieces, key=pieces.__getitem__)
    stated = {name: meaning for name, meaning in _given(reader).items() if name in _SIGNS}
    if len(stated) == 1 and (stated.get(rarer) == "issue" or stated.get(usual, "issue") != "issue"):
        rarer, usual = usual, rarer
    if pieces[rarer] and rarer not in stated:
        share = pieces[rarer] / pieces[usual] if pieces[usual] else np.inf
        if share > _MOST_RETURNED:
            reader.ask(_mixed_signs(pieces))
        reader.warnings.append(
            f"{reader.table.source}: the {usual} quantities were read as issues, and the {rarer} "
            f"ones ({percent(share)} as many pieces) as returns. If those are receipts or "
            f"corrections, give {option('movement', {rarer: 'ignored'})}."
        )
    meanings = {usual: "issue", rarer: "return"} | stated
    for name in filter(pieces.get, _SIGNS):
        what = "left out" if meanings[name] == "ignored" else f"{meanings[name]}s"
        reader.notes.append(f"{name} quantities are {what}")
    return [_WAYS[meanings[name]] for name in _SIGNS]


def _mixed_signs(pieces: dict[str, float]) -> str:
    return (
        f"the quantities add up to {number(pieces['negative'])} below 0 and "
        f"{number(pieces['positive'])} above, so receipts may be mixed in. Say what each sign is "
        f"(issue, return or ignored), as in "
        f"{option('movement', {'negative': 'issue', 'positive': 'ignored'})}, or name the column "
        f"that tells with {column('movement')}"
    )

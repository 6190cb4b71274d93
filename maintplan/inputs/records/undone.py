"""The rows of a log that renewed nothing: orders not carried out, and issues that were reversed."""

from collections import Counter
from itertools import compress

import numpy as np

from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.roles import ORDER_STATES, check_flags, movement_of
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped, numbers_in
from maintplan.inputs.tables.codes import classify, code_key, with_counts
from maintplan.inputs.tables.money import split_amount
from maintplan.inputs.tables.vocabulary import words_of
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.movements import RECENT_DAYS, net_of_returns
from maintplan.spelling import option
from maintplan.words import count


def _remedy(role: str, code: str, **meanings: str) -> str:
    ways = (f"{option('status', {code: meaning})} ({what})" for meaning, what in meanings.items())
    return f"{' or '.join(ways)}. If the column is something else, give {column(role, 'none')}"


def not_carried_out(reader: RecordsReader) -> Mask:
    """The rows of orders that are open or cancelled, or whose status is to be ignored."""
    check_flags(reader, "order_status", "cancelled_flag done_flag", "of work that was done")
    if "order_status" not in reader.roles:
        return np.zeros(len(reader.table), bool)
    is_picked, types = reader.roles["order_status"] in reader.filtered, set(reader.texts("event"))
    of_types = set(map(code_key, types))  # "Planned" may be a kind of job, and a status too
    given = {
        k: m for k, m in reader.explained.items() if m in ("ignored", "done") or k not in of_types
    }

    def state_of(text: str) -> str | None:
        own = {given[key] for key in (code_key(text), *words_of(text)) if key in given}
        usual = ORDER_STATES.meaning(text)
        if "ignored" in own or (usual == "cancelled" and given.get(code_key(text)) != "done"):
            return "cancelled"
        return "done" if own or not text or (is_picked and not usual) else usual

    def remedy(codes: list[str]) -> str:
        return _remedy("order_status", codes[0], done="the work was done", ignored="it was not")

    states, texts = classify(reader, "order_status", state_of, remedy), reader.texts("order_status")
    idle = mapped(texts, lambda text: states.get(text, "done") != "done") > 0
    if found := Counter(compress(texts, idle & reader.kept)):
        reader.notes.append(f"open or cancelled, so ignored: {with_counts(found, 6)}")
    return idle


def directions(reader: RecordsReader) -> Array:
    """Where the rows are movements of stock: the pieces issued, below 0 for a reversal, or else
    0."""
    sizes = np.ones(len(reader.table))
    if "quantity" in reader.roles:
        sizes = numbers_in(
            reader.texts("quantity"), lambda t: float((split_amount(str(t)) or "1")[0])
        )
        sizes[~np.isfinite(sizes) | (sizes == 0)] = 1
    if "movement" not in reader.roles:
        return sizes if np.sign(sizes).sum() >= 0 else -sizes
    own = {"ignored": "ignored", "reversal": "return"}

    def meaning_of(text: str) -> str | None:
        given = reader.explained.get(code_key(text))
        return own.get(given, "issue") if given else movement_of(text) if text else "issue"

    def remedy(codes: list[str]) -> str:
        meanings = {"done": "a part was fitted", "reversal": "that is undone", "ignored": "neither"}
        return _remedy("movement", codes[0], **meanings)

    known = classify(reader, "movement", meaning_of, remedy)
    signs = {"issue": 1, "return": -1, "ignored": 0}
    ways = mapped(reader.texts("movement"), lambda text: signs[known.get(text, "issue")])
    # Among the issues, the rarer sign reverses.
    usual = -1 if np.sign(sizes[ways > 0]).sum() < 0 else 1
    return np.where(ways > 0, usual * sizes, ways * np.abs(sizes))


def reversed_rows(reader: RecordsReader, position: Rows, day: Array, pieces: Array) -> Mask:
    """The reversals, and the issues that they undo in full."""
    rows, undone = reader.kept & np.isfinite(day), np.zeros(len(day), bool)
    if (returns := int((pieces[rows] < 0).sum())) > 0:
        undone[rows] = net_of_returns(position[rows], day[rows], pieces[rows], RECENT_DAYS)[0] == 0
        issues = count(undone.sum() - returns, "issue")
        reader.notes.append(f"{count(returns, 'reversal')} left out, with the {issues} undone")
    return undone

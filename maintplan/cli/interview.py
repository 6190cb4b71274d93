"""`maintplan init --from`: asking what the exports cannot say, and writing plant.yaml."""

import os
import sys
from pathlib import Path

from maintplan.cli.flags import shell_word
from maintplan.errors import Fault, InputError
from maintplan.files import check_writable, write_file, write_stdout
from maintplan.inputs.exports.questions import Question
from maintplan.inputs.exports.spec import HOW_MUCH, USUAL_NAME, WHICH
from maintplan.jobs.plan.starter import Answers, starter_for
from maintplan.output.terminal import is_terminal, printable, progress, render, tell
from maintplan.output.view import Facts
from maintplan.words import count, listing

_TITLES = {"bom": "Bill of materials"}


def start_plant(folder: Path, path: Path | None) -> None:
    target = path or Path(USUAL_NAME)
    _check_is_new(target)
    with progress() as report:
        starter = starter_for(folder, target, report)
    rows = [
        (_TITLES.get(kind, kind.capitalize()), listing((table.name for table in tables), most=3))
        for kind, tables in starter.tables.items()
    ]
    rows += [("Not used", f"{name}: {why}") for name, why in starter.unused]
    write_stdout(render([Facts(rows)], sys.stdout))
    for kind in starter.faulty:
        tell("warning", f"{starter.tables[kind][0].name}: {starter.remarks[kind]}")
    answers = _ask(starter.questions) if is_terminal(sys.stdin) and is_terminal(sys.stdout) else {}
    _check_is_new(target)
    write_file(target, starter.text(answers))
    then = "maintplan plan" + (f" {shell_word(str(path))}" if path else "")
    left = len(starter.questions) - len(answers)
    step = f"Answer the {count(left, 'line')} with a question mark, then run" if left else "Now run"
    _say(f"\nWrote {target}. {step}: {then}\n")


def _check_is_new(target: Path) -> None:
    if os.path.lexists(target):
        raise InputError(
            Fault("already exists, and is never overwritten; name another file", str(target))
        )
    check_writable(target)


def _say(text: str) -> None:
    write_stdout(printable(text))


def _ask(questions: list[Question]) -> Answers:
    """One answer serves for all the files that have the same sites."""
    answers, places = dict[tuple[str, ...], str](), list[str]()
    _say("\nEnter takes the proposal in brackets; with none, it leaves the line to be filled in.\n")
    for question in questions:
        is_place = "where" in question.path[:-1]
        earlier = places if is_place else []
        known = (found for place in earlier if (found := _checked(question, place)))
        try:
            answer = next(known, None) or _answer(question)
        except EOFError:
            break
        if answer:
            answers[question.path] = answer
            if is_place:
                places.append(answer)
    return answers


def _checked(question: Question, answer: str) -> str | None:
    try:
        return question.check(answer)
    except ValueError:
        return None


def _answer(question: Question) -> str | None:
    proposal = "" if question.proposal in (WHICH, HOW_MUCH) else question.proposal
    _say(f"\n{question.asked}?\n  {question.about}\n")
    while answer := input(f"[{proposal}] > " if proposal else "> ").strip() or proposal:
        try:
            return question.check(answer)
        except ValueError as error:
            _say(f"  {error}\n")
    return None

"""Long tables and long waits in a terminal."""

import threading

from maintplan.output import terminal
from maintplan.output.view import TextTable


def test_a_long_table_is_laid_out_as_a_short_one_is(monkeypatch):
    table = TextTable(["a\nweeks", "b"], [[str(7**n), "\x1b" * (n == 8) + "1.5"] for n in range(9)])
    whole = terminal.render([table])
    monkeypatch.setattr(terminal, "_STYLED_ROWS", 2)
    assert terminal.render([table]) == whole


def test_work_that_reports_nothing_still_shows_progress(monkeypatch):
    clock, lines, shown = [0.0], [], threading.Event()
    monkeypatch.setattr(terminal.time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(terminal, "_log", lambda text: (lines.append(text), shown.set()))
    monkeypatch.setattr(terminal, "is_terminal", lambda stream: True)
    with terminal.progress() as report:
        report("fitting")
        assert lines == []
        clock[0] = 3.0
        assert shown.wait(30)
    assert lines[0] == "\rfitting (3 s)"


def test_a_log_gets_no_progress(monkeypatch, capsys):
    monkeypatch.setattr(terminal.time, "monotonic", iter(range(0, 1000, 10)).__next__)
    with terminal.progress() as report:
        report("fitting")
        report("costing")
    assert capsys.readouterr().err == ""

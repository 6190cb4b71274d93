"""The errors that a caller can act on, each with its exit code."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `place` is "config.yaml:7", "parts.csv row 3" or a flag."""

    message: str
    place: str = ""
    key: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.key, self.message) if part)


class MaintplanError(Exception):
    """The base of every error that maintplan raises on purpose."""

    exit_code = 1


class InputError(MaintplanError):
    """The input cannot be used; `faults` lists everything that is wrong with it."""

    exit_code = 2

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(f) if isinstance(f, str) else f for f in faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(MaintplanError):
    """No plan meets the hard constraints; `smallest_budget` is set where a budget would help."""

    exit_code = 3

    def __init__(self, message: str, smallest_budget: float | None = None) -> None:
        super().__init__(message)
        self.smallest_budget = smallest_budget


class GoalMissedError(MaintplanError):
    """A goal was missed and the caller required all of them."""

    exit_code = 4


class NotCurrentError(MaintplanError):
    """A job is overdue or an order is due, and the caller required that none be."""

    exit_code = 4


class SolverError(MaintplanError):
    """CBC cannot be used here. Callers fall back on another method, and pass the text on."""

    def warning(self, instead: str) -> str:
        return (
            f"the CBC solver does not run here ({self}), so {instead}. To get CBC, put a `cbc` on "
            "PATH: `pip install cbcbox`, or on a Mac `brew install cbc`."
        )

"""What the library finds in users' data, and how it tells them.

A finding is a warning of one of the classes here, and it knows the columns that it is about. The
library reports findings without touching the process's warning filters, so that fits on several
threads do not disturb one another.
"""

import inspect
import threading
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Finding(UserWarning):
    """Something about the data that its user should know. All the other kinds derive from it.

    Parameters
    ----------
    message : str
        What was found. It is kept in ``fact``.
    columns : iterable of str
        The columns that it is about, if any. They are kept as a tuple in ``columns``.
    advice : str
        The option that deals with it, if any. It ends the text, and reports leave it out.
    names : str
        The ids or images that it is about, if any. Reports show them only if they are asked to.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", Note)
    """

    def __init__(
        self, message: str, columns: Iterable[str] = (), advice: str = "", names: str = ""
    ) -> None:
        self.fact = message
        self.named_fact = f"{message}: {names}" if names else message
        super().__init__(f"{self.named_fact}; {advice}" if advice else self.named_fact)
        self.columns = tuple(dict.fromkeys(columns))


class Note(Finding):
    """A fact about how the data were read or used, which is no cause for alarm."""


class InputWarning(Finding):
    """Some cells or arguments may not mean what they were taken for."""


class LeakWarning(Finding):
    """A column may give the class away, so that the errors look better than they are."""


class DependenceWarning(Finding):
    """Some rows are not independent, or have been seen before."""


class Suspicion(DependenceWarning, Note):
    """Rows may not be independent. The bounds allow for that, so it is no cause for alarm."""


class SmallSampleWarning(Finding):
    """There are too few rows, or their classes cannot be told apart."""


class ShiftWarning(Finding):
    """New rows have together moved away from the training rows."""


class GuaranteeWarning(Finding):
    """A bound, a level or a p-value does not hold, or holds only approximately."""


_IS_SILENT = ContextVar("is_silent", default=False)
_IS_FOR_COMMAND = ContextVar("is_for_command", default=False)
_FILTER_LOCK = threading.RLock()


def report(*findings: Warning) -> None:
    """Raise each as a warning at the caller's line, unless this thread is within ``silence``."""
    if not _IS_SILENT.get():
        for finding in findings:
            warnings.warn(finding, stacklevel=_callers_level())


def _callers_level() -> int:
    """Return the stack level, seen from ``report``, of the user's line that led here.

    That line may have called us through scikit-learn, as ``score`` and a pipeline do.
    """
    frames = traceback.walk_stack(inspect.currentframe())
    packages = [str(frame.f_globals.get("__name__")).partition(".")[0] for frame, _ in frames]
    level = max(level for level, name in enumerate(packages) if name == __package__) + 1
    while level < len(packages) - 1 and packages[level] in ("sklearn", "joblib"):
        level += 1
    return level


def note(*messages: str) -> None:
    report(*map(Note, messages))


@contextmanager
def _set(variable: ContextVar[bool]) -> Iterator[None]:
    token = variable.set(True)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def silence() -> Iterator[None]:
    """Report nothing in this thread, as when a fold would repeat what the whole fit found."""
    with _set(_IS_SILENT):
        yield


@contextmanager
def worded_for_the_command() -> Iterator[None]:
    with _set(_IS_FOR_COMMAND):
        yield


def worded(command: str, python: str) -> str:
    """Return the advice that suits whoever is calling."""
    return command if _IS_FOR_COMMAND.get() else python


def option(name: str) -> str:
    """Return an option as its user would write it."""
    return worded(f"--{name}", f"{name}=")


@contextmanager
def ignoring_warnings_of(module: str) -> Iterator[None]:
    """Ignore the warnings of another package, which gives no other way to avoid them.

    The filter is for that package alone, and the lock makes sure that it is taken back.
    """
    with _FILTER_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=module)
        yield


def sorted_remarks(
    recorded: list[warnings.WarningMessage], for_others: bool = False, with_names: bool = False
) -> dict[str, list[str]]:
    """Return the distinct messages, under "notes" and "warnings".

    Those ``for_others`` have no advice, and name no id or image unless they are ``with_names``.
    """
    is_note = {}
    for found in (remark.message for remark in recorded):
        text = str(found)
        if for_others and isinstance(found, Finding):
            text = found.named_fact if with_names else found.fact
        is_note[text] = isinstance(found, Note)
    return {
        "notes": [text for text in is_note if is_note[text]],
        "warnings": [text for text in is_note if not is_note[text]],
    }

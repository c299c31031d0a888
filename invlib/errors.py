"""The error raised for anything that a user got wrong."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A model, a study, a table or an argument is not valid.

    The message is one sentence for the user, and names the key, file or row at fault.
    """


class UnknownSymbol(InputError):
    """A formula uses a name that nothing defines. The attribute `name` holds it."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the nearest valid one, or all of them.

    >>> suggest("holding_cots", ["demand", "holding_cost"])
    "Did you mean 'holding_cost'?"
    """
    names = sorted(valid)
    same_letters = [other for other in names if other.lower() == name.lower()]
    nearest = same_letters or get_close_matches(name, names, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean {nearest[0]!r}?"
    return list_names(names)


def list_names(valid: Iterable[str]) -> str:
    """Return the end of a message about an unknown name, which lists the valid ones."""
    names = sorted(valid)
    if not names:
        return "None is defined."
    return f"Valid names: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."


def quoted(text: str) -> str:
    r"""Return text in quotes, with control characters escaped and backslashes as they were typed.

    >>> print(quoted("\\theta\n"))
    '\theta\n'
    """
    return repr(text).replace("\\\\", "\\")

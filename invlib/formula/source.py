"""The text of a formula, its limits, and messages that point into it."""

from dataclasses import dataclass, field
from itertools import islice
from typing import NoReturn

from invlib.errors import InputError, quoted
from invlib.formula.tree import Node, walk

MAX_LENGTH = 20_000
MAX_NESTING = 100
MAX_NODES = 50_000  # `a < t < b` repeats its other value, so a tree can outgrow its text

DECIMAL_POINT = "Write numbers with a decimal point and no separators, as in 1250.5."
SIGN_HINTS = {
    ",": DECIMAL_POINT,
    ":": f"{DECIMAL_POINT} To divide, write /.",
    "=": "Write only the right-hand side of an equation.",
    "!": "Write a factorial as its value: 6 for 3!.",
    "%": "Write a percentage as a fraction: 0.05 for 5%.",
    **dict.fromkeys("£€₹¥", "Leave out the currency."),
}

_CONTEXT = 30  # characters quoted on each side of a fault


@dataclass
class Source:
    """A formula's text. Every message about it starts with `where`."""

    text: str
    where: str
    warnings: list[str] = field(default_factory=list)

    def fail(self, problem: str, at: int, hint: str = "") -> NoReturn:
        """Raise an InputError that quotes the text around a position."""
        raise InputError(self._message(problem, at, hint))

    def warn(self, problem: str, at: int, hint: str) -> None:
        """Record that the text may have been meant in another way."""
        self.warnings.append(self._message(problem, at, hint))

    def _message(self, problem: str, at: int, hint: str) -> str:
        low, high = max(at - _CONTEXT, 0), at + _CONTEXT
        excerpt = "..." * (low > 0) + self.text[low:high] + "..." * (high < len(self.text))
        return f"{self.where}: {problem} in {quoted(excerpt.strip())}. {hint}".rstrip()

    def limit_nesting(self, depth: int) -> None:
        """Refuse a depth past the limit."""
        if depth > MAX_NESTING:
            raise self.too_deep()

    def too_deep(self) -> InputError:
        """Return the error for a formula that is nested past the limit."""
        return InputError(
            f"{self.where}: the formula is nested too deeply: the limit is {MAX_NESTING} "
            "levels of brackets or operations."
        )

    def limit_size(self, tree: Node) -> Node:
        """Return a tree if it is within the limits."""
        depths = [depth for _, depth in islice(walk(tree), MAX_NODES + 1)]
        self.limit_nesting(max(depths))
        if len(depths) > MAX_NODES:
            self.fail("there are too many cases", 0, "Give each case one comparison, as in t < b.")
        return tree

"""Both readings of a product without its sign that follows `/`, `^` or `√`.

In `a/2θ` and `e^-θt`, putting in the `*` gives another formula than the one that was printed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from invlib.formula.tokens import CALLABLE, CLOSING, Token

_LONGEST_BRACKET = 12  # tokens that a message spells out
_MOST_FACTORS = 8


class Doubt(NamedTuple):
    """Two ways to write some tokens. `gaps` are the positions of those that lack a `*` before."""

    gaps: list[int]
    together: str
    apart: str

    @property
    def hint(self) -> str:
        """The sentence that offers both."""
        return f"The grouping is in doubt: write {self.together} or {self.apart}."


def doubts(tokens: Sequence[Token]) -> Iterator[Doubt]:
    """Yield each place where it is not clear how far a `/`, `^` or `√` reaches."""
    partners = _partners(tokens)
    for at, token in enumerate(tokens):
        if token.text in ("/", "^", "√") and (doubt := _doubt(tokens, partners, at)):
            yield doubt


def _partners(tokens: Sequence[Token]) -> dict[int, int]:
    """Return the position of the other bracket of each pair."""
    partners, opened = {}, []
    for at, token in enumerate(tokens):
        if token.text in CLOSING:
            opened.append(at)
        elif token.text in CLOSING.values() and opened:
            partners[at] = opened.pop()
            partners[partners[at]] = at
    return partners


def _doubt(tokens: Sequence[Token], partners: dict[int, int], at: int) -> Doubt | None:
    def operand(start: int) -> tuple[str, int]:
        """Return the text of the operand that starts here, with its sign, and where it ends."""
        last = start + (tokens[start].text in ("+", "-", "√"))
        if tokens[last].text in CALLABLE and tokens[last + 1].text in CLOSING:
            last += 1
        if not tokens[last].opens:
            return "", start
        end = max(partners.get(last, last), last) + 1
        return _spelled(tokens[start:end]), end

    op = tokens[at].text
    if op != "/" and tokens[at + 1].text in CLOSING:
        return None
    factors: list[str] = []
    gaps, end = [], at + 1
    while not factors or (tokens[end].opens and len(factors) < _MOST_FACTORS):
        gaps.append(end)
        text, end = operand(end)
        if not text:
            return None
        if tokens[end].text == "^":
            bracketed = tokens[end + 1].text in CLOSING
            power, end = operand(end + 1)
            if tokens[end].opens and not bracketed:  # a doubt of its own, for the next message
                factors.append(f"{text}^...")
                break
            text += f"^{power}"
        factors.append(text)
    if len(factors) == 1:
        return None
    first, rest = factors[0], "*".join(factors[1:])
    if op == "√":
        return Doubt(gaps[1:], f"sqrt({first}*{rest})", f"sqrt({first})*{rest}")
    left = _spelled(tokens[min(partners.get(at - 1, at), at - 1) : at]) + op
    alone = f"({first})" if op == "^" else first
    return Doubt(gaps[1:], f"{left}({first}*{rest})", f"{left}{alone}*{rest}")


def _spelled(tokens: Sequence[Token]) -> str:
    texts = [token.text[:30] for token in tokens]
    if len(texts) > _LONGEST_BRACKET:
        return f"{''.join(texts[:2])}...{texts[-1]}"
    return "".join(
        " " + text if at and tokens[at - 1].kind != "sign" != tokens[at].kind else text
        for at, text in enumerate(texts)
    )

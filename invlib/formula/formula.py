"""A parsed formula, and the order in which formulas that use each other can be evaluated."""

import math
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from reprlib import repr as brief

import numpy as np
from numpy.typing import ArrayLike

from invlib.errors import InputError, UnknownSymbol
from invlib.formula.evaluation import CONSTANTS, Value, compile_tree
from invlib.formula.hints import for_name
from invlib.formula.printing import to_latex, to_text
from invlib.formula.reading import read
from invlib.formula.tree import CALCULUS, Call, Name, Node, Number, walk


class Formula:
    """Arithmetic on named values, which works on whole arrays and can run no code.

    Attributes:
        tree: The syntax tree. Formulas with equal trees are equal.
        text: The formula as it was written or, if that was LaTeX, as it was read.
        names: Every name that it uses, including `e` and `pi`.
        warnings: Sentences for the user, where the text may have been meant in another way.

    >>> demand = Formula.parse("a + b·t²", "demand")
    >>> demand({"a": 10, "b": 2, "t": [0, 1, 2]}).tolist()
    [10.0, 12.0, 18.0]
    """

    __slots__ = ("_function", "names", "text", "tree", "warnings")

    def __init__(self, tree: Node, text: str | None = None, warnings: Iterable[str] = ()) -> None:
        self.tree = tree
        self.warnings = tuple(warnings)
        self.text = to_text(tree) if text is None else text
        self.names = frozenset(node.id for node, _ in walk(tree) if isinstance(node, Name))
        self._function = compile_tree(tree)

    @classmethod
    def parse(
        cls,
        value: object,
        where: str,
        names: Collection[str] = (),
        stocks: Collection[str] = (),
        terms: Collection[str] = (),
    ) -> "Formula":
        """Read a number, plain text, or LaTeX between $ signs.

        The message of any InputError starts with `where`.

        `names` are those that the file defines, among which LaTeX finds its symbols. A name in
        `stocks` may be given a time: `I(0)`. In LaTeX, one in `terms` may be written `D(t)`.

        >>> Formula.parse("2t", "demand")
        Traceback (most recent call last):
        invlib.errors.InputError: demand: an operator is missing between '2' and 't' in '2t'. \
To multiply, write 2*t.
        """
        if isinstance(value, Formula):
            return value
        if isinstance(value, str):
            return cls(*read(value, where, names, stocks, terms))
        if isinstance(value, bool) or not isinstance(value, Real | Decimal):
            found = "a list" if isinstance(value, list) else brief(value)
            found = "a table" if isinstance(value, Mapping) else found
            raise InputError(f"{where}: expected a number or a formula, not {found}.")
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            found = "NaN" if math.isnan(number) else "infinite or too large"
            raise InputError(f"{where}: expected a finite number, but the value is {found}.")
        return cls(Number(number))

    @classmethod
    def condition(
        cls,
        text: object,
        where: str,
        names: Collection[str] = (),
        stocks: Collection[str] = (),
        terms: Collection[str] = (),
    ) -> "Formula":
        """Read an equation or an inequality. The root of its tree is the comparison.

        >>> Formula.condition("I(T) == 0", "conditions", stocks=["I"]).tree.op
        '='
        """
        if isinstance(text, Formula):
            return text
        if not isinstance(text, str):
            raise InputError(
                f'{where}: expected a condition in quotes, such as "I(T) = 0", not {brief(text)}.'
            )
        return cls(*read(text, where, names, stocks, terms, compare=True))

    def require(self, allowed: Iterable[str], where: str, calculus: bool = False) -> None:
        """Raise UnknownSymbol if the formula uses a name other than these, `e` and `pi`.

        Integrals, and stocks at a given time, are refused unless `calculus` is true.

        >>> Formula.parse("thetta*t", "decay").require(["theta", "t"], "decay")
        Traceback (most recent call last):
        invlib.errors.UnknownSymbol: decay: unknown symbol 'thetta'. Did you mean 'theta'?
        """
        for node, _ in () if calculus else walk(self.tree):
            if isinstance(node, Call) and node.op in CALCULUS:
                what = "an integral" if node.op == "integral" else to_text(node)[:60]
                raise InputError(
                    f"{where}: {what} cannot be used here. It belongs in [terms] or [model]."
                )
        known = set(allowed)
        if unknown := self.names - known - CONSTANTS.keys():
            name = min(unknown)
            message = f"{where}: unknown symbol {brief(name)}. {for_name(name, known, self.text)}"
            raise UnknownSymbol(message, name)

    def __call__(self, values: Mapping[str, ArrayLike]) -> Value:
        """Evaluate with broadcasting. A value given for `e` or `pi` replaces the constant.

        Overflow and division by zero give inf and nan, under the caller's `numpy.errstate`.
        """
        # Indexing with () turns a 0-d array into a scalar, on which arithmetic is faster.
        return self._function(
            {name: np.asarray(values[name], float)[()] for name in self.names if name in values}
        )

    def latex(self, symbols: Mapping[str, str] | None = None) -> str:
        r"""Return the formula as LaTeX, with the LaTeX for some names given in `symbols`.

        >>> print(Formula.parse("A/T + theta*x^2", "cost").latex({"x": "t_p"}))
        \frac{A}{T} + \theta\,t_p^{2}
        """
        return to_latex(self.tree, symbols or {})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self.tree == other.tree

    def __hash__(self) -> int:
        return hash(self.tree)

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def __str__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple[type["Formula"], tuple[Node, str, tuple[str, ...]]]:
        return Formula, (self.tree, self.text, self.warnings)  # closures cannot be pickled


def evaluate_in_order(definitions: Mapping[str, Formula], where: str) -> list[str]:
    """Return the defined names so that each comes after those that its formula uses.

    >>> evaluate_in_order({"K": Formula.parse("2*P", "K"), "P": Formula.parse(5, "P")}, "here")
    ['P', 'K']
    """
    uses = {
        name: sorted(other for other in formula.names if other in definitions)
        for name, formula in definitions.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        shown = circle if len(circle) <= 12 else [*circle[:10], "...", circle[-1]]
        raise InputError(
            f"{where}: {circle[0]!r} is defined in a circle: {' -> '.join(shown)}."
        ) from None

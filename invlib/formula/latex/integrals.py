r"""Which `dt` ends which `\int`, and the change of its variable to `t`."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from invlib.formula.latex.atoms import Atom, unbraced
from invlib.formula.source import Source
from invlib.formula.tree import Call, Name, Node


def unwrapped(atoms: list[Atom]) -> list[Atom]:
    r"""Drop the braces that equation editors put around an integrand and its dt: `\int{f dt}`."""
    flat: list[Atom] = []
    for atom in atoms:
        content = unbraced([atom])
        ends = [inner.text for inner in content[-2:]]
        whole = flat and flat[-1].is_sign(r"\int") and (ends[:-1] == ["d"] or ends[-1:] == ["dt"])
        flat += unwrapped(content) if whole or _holds_integral(content) else [atom]
    return flat


def _holds_integral(content: list[Atom]) -> bool:
    r"""Say whether braces hold `\int` and no d, so that the integral ends beyond them."""
    opens = len(content) > 1 and content[0].is_sign(r"\int")
    return opens and not any(atom.text in ("d", "dt") for atom in content + unbraced(content[-1:]))


def with_differentials(source: Source, atoms: list[Atom], names: Collection[str]) -> list[Atom]:
    """Return the atoms with each `d` and its variable as one atom, of the kind "differential"."""
    integrals = [atom for atom in atoms if atom.is_sign(r"\int")]
    if not integrals:
        return atoms
    places = [
        at
        for at, (d, variable) in enumerate(pairwise(atoms))
        if d.kind == variable.kind == "name" and d.text == "d" and d.bare and variable.bare
        if d.start > integrals[0].start
    ]
    if len(places) > len(integrals):  # the file has a d of its own
        upright = [at for at in places if atoms[at].font]
        dummies = [at for at in places if atoms[at + 1].text not in set(names) - {"t"}]
        touching = [at for at in dummies if not atoms[at + 1].spaced]
        places = next((x for x in (upright, dummies, touching) if len(x) == len(integrals)), [])
    if len(places) != len(integrals):
        hint = r"End each integral with \mathrm{d}t, outside any bracket or fraction."
        source.fail("it is not clear where an integral ends", integrals[0].start, hint)
    atoms = list(atoms)
    for at in reversed(places):
        atoms[at : at + 2] = [replace(atoms[at + 1], kind="differential")]
    return atoms


def over_t(node: Node, variable: str) -> Node | None:
    """Return an integrand with its variable renamed t, or None if that would change its meaning.

    Within an integral, t is its own variable. So an integrand cannot use the t of an outer one.
    """
    match node:
        case Name("t"):
            return None
        case Name(name):
            return Name("t") if name == variable else node
        case Call("at", (stock, Name(name))) if name == variable:
            return stock
        case Call("integral", (inner, *_)) if _uses(inner, variable):
            return None
        case Call(op, args):
            kept = args[:1] if op in ("integral", "at") else ()
            renamed = [over_t(argument, variable) for argument in args[len(kept) :]]
            return None if None in renamed else Call(op, (*kept, *filter(None, renamed)))
    return node


def _uses(node: Node, name: str) -> bool:
    if isinstance(node, Call):
        return any(_uses(argument, name) for argument in node.args)
    return node == Name(name)


def with_stocks_now(node: Node) -> Node:
    """Return a tree with I in place of I(t), which means the same."""
    match node:
        case Call("at", (stock, Name("t"))):
            return stock
        case Call(op, args):
            return Call(op, tuple(map(with_stocks_now, args)))
    return node

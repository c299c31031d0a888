"""A syntax tree to plain text, and to LaTeX."""

import re
from collections.abc import Mapping

from invlib.formula.names import GREEK
from invlib.formula.tree import COMPARISONS, Call, Name, Node, Number

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_BINDING |= dict.fromkeys(COMPARISONS, _SUM)
_SIGNS = {"<=": r"\le", ">=": r"\ge"}
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor ", r"\rfloor "), "ceil": (r"\lceil ", r"\rceil ")}
_COMMANDS = {"log": r"\ln"} | {op: "\\" + op for op in ("exp", "sin", "cos", "min", "max")}
_LETTER = "|".join([*sorted(GREEK.values(), key=len, reverse=True), r"[^\W\d_]"])
_SYMBOL = re.compile(rf"({_LETTER})(?:([0-9]+|[a-z][0-9]*)|_([^\W_]+))?")


def _binding(node: Node) -> int:
    """How tightly a node holds together: one that holds less than its place needs gets brackets."""
    if isinstance(node, Call):
        return _BINDING.get(node.op, _ATOM)
    return _SUM if isinstance(node, Number) and repr(node.value).startswith("-") else _ATOM


def _digits(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def to_text(node: Node, needs: int = _SUM) -> str:
    """Return text that parses to a formula of the same value."""
    binding = _binding(node)
    match node:
        case Number(value):
            text = _digits(value)
        case Name(name):
            text = name
        case Call("neg", (operand,)):
            text = "-" + to_text(operand, _PRODUCT)
        case Call("^", (base, exponent)):
            text = f"{to_text(base, _ATOM)}^{to_text(exponent, _POWER)}"
        case Call("*" | "/" as op, (Call("neg", (operand,)), right)):
            return to_text(Call("neg", (Call(op, (operand, right)),)), needs)
        case Call("+" | "-" | "*" | "/" as op, (left, right)):
            sign = f" {op} " if binding == _SUM else op
            text = to_text(left, binding) + sign + to_text(right, binding + 1)
        case Call(op, (left, right)) if op in COMPARISONS:
            text = f"{to_text(left)} {op} {to_text(right)}"
        case Call("at", (stock, time)):
            text = f"{to_text(stock)}({to_text(time)})"
        case _:
            text = f"{node.op}({', '.join(map(to_text, node.args))})"
    return f"({text})" if binding < needs else text


def latex_symbol(name: str) -> str:
    r"""Return a name as a paper would set it.

    >>> print(*map(latex_symbol, ["θ", "lambda", "t1", "Cs", "c_lost", "TP", "max_stock"]))
    \theta \lambda t_{1} C_{s} c_{\mathrm{lost}} \mathrm{TP} \mathrm{max\_stock}
    """
    match = _SYMBOL.fullmatch(name)
    if match is None:
        return r"\mathrm{" + name.replace("_", r"\_") + "}"
    letter = _letters(match[1])
    subscript = match[2] or match[3]
    return f"{letter}_{{{_letters(subscript)}}}" if subscript else letter


def _letters(text: str) -> str:
    word: str = GREEK.get(text, text)
    if word in GREEK.values():
        return "\\" + word
    return rf"\mathrm{{{text}}}" if len(text) > 1 and text.isalpha() else text


def to_latex(node: Node, symbols: Mapping[str, str], needs: int = _SUM) -> str:
    """Return LaTeX for a tree, setting the names in `symbols` as given there."""
    binding = _binding(node)
    match node:
        case Number(value):
            text, _, power = _digits(value).partition("e")
            if power:
                text = (rf"{text} \times " if text != "1" else "") + f"10^{{{int(power)}}}"
                binding = min(binding, _PRODUCT)
        case Name(name):
            text = symbols.get(name) or latex_symbol(name)
            binding = _POWER if "^" in text else _ATOM
        case Call("neg", (operand,)):
            text = "-" + to_latex(operand, symbols, _PRODUCT)
        case Call("+", (left, right)):
            term = to_latex(right, symbols)
            term = f"- {term[1:]}" if term.startswith("-") else f"+ {term}"
            text = f"{to_latex(left, symbols)} {term}"
        case Call("-", (left, right)):
            text = f"{to_latex(left, symbols)} - {to_latex(right, symbols, _PRODUCT)}"
        case Call("*", (left, right)):
            text = _product(left, right, symbols)
            binding = _SUM if text.startswith("-") else _PRODUCT
        case Call("/", (top, bottom)):
            text = rf"\frac{{{to_latex(top, symbols)}}}{{{to_latex(bottom, symbols)}}}"
        case Call("^", (base, exponent)):
            text = f"{to_latex(base, symbols, _ATOM)}^{{{to_latex(exponent, symbols)}}}"
        case Call("sqrt", (operand,)):
            text = rf"\sqrt{{{to_latex(operand, symbols)}}}"
        case Call(op, (operand,)) if op in _FENCES:
            opening, closing = _FENCES[op]
            text = rf"\left{opening}{to_latex(operand, symbols)}\right{closing}"
        case Call(op, (left, right)) if op in COMPARISONS:
            text = f"{to_latex(left, symbols)} {_SIGNS.get(op, op)} {to_latex(right, symbols)}"
        case Call("at", (stock, time)):
            text = rf"{to_latex(stock, symbols)}\left({to_latex(time, symbols)}\right)"
        case Call("integral", (integrand, low, high)):
            limits = f"_{{{to_latex(low, symbols)}}}^{{{to_latex(high, symbols)}}}"
            text = rf"\int{limits} {to_latex(integrand, symbols, _PRODUCT)}\,dt"
            binding = _PRODUCT
        case Call("if"):
            text, binding = _cases(node, symbols), _SUM
        case _:
            arguments = ", ".join(to_latex(argument, symbols) for argument in node.args)
            command = _COMMANDS.get(node.op, rf"\operatorname{{{node.op}}}")
            text = rf"{command}\left({arguments}\right)"
            if node.op not in ("exp", "min", "max"):
                binding = _POWER  # ln(x)^2 could be read as ln(x^2)
    return rf"\left({text}\right)" if binding < needs else text


def _cases(node: Node, symbols: Mapping[str, str]) -> str:
    """Set a run of ifs as one list of cases, with `a < t < b` as it was written."""
    rows = []
    while isinstance(node, Call) and node.op == "if":
        test, value, node = node.args
        condition = to_latex(test, symbols)
        match test, value:
            case Call(_, (_, middle)), Call("if", (Call(op, (left, right)), inner, other)) if (
                left == middle and other == node
            ):
                condition += f" {_SIGNS.get(op, op)} {to_latex(right, symbols)}"
                value = inner
        rows.append(f"{to_latex(value, symbols)} & {condition}")
    rows.append(rf"{to_latex(node, symbols)} & \text{{otherwise}}")
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _product(left: Node, right: Node, symbols: Mapping[str, str]) -> str:
    is_sum = isinstance(left, Call) and left.op in ("+", "-", "if")
    first = to_latex(left, symbols, _PRODUCT if is_sum else _SUM)
    second = to_latex(right, symbols, _PRODUCT)
    # Side by side, 2 and 3 would read as 23, and 2 and a fraction as a mixed number.
    needs_dot = re.match(r"(\\frac\{)?[0-9]", second)
    return first + (r" \cdot " if needs_dot else r"\,") + second

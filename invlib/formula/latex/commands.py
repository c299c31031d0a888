"""The LaTeX commands that are understood, by what they do."""

from invlib.formula.names import GREEK
from invlib.formula.source import SIGN_HINTS


def _commands(words: str) -> frozenset[str]:
    return frozenset("\\" + word for word in words.split())


SPACES = _commands(
    ", ; : ! > quad qquad enspace thinspace medspace thickspace negthinspace space hfill"
) | {"~", "\\ ", "\\\n"}
SIZES = _commands("left right mleft mright") | {
    rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
IGNORED = _commands(
    "displaystyle textstyle scriptstyle limits nolimits nonumber notag allowbreak mathop"
)
IGNORED_WITH_ARGUMENT = _commands("label tag hspace vspace mspace phantom hphantom vphantom")
FONT_SWITCHES = _commands("rm it bf")
FONTS = _commands("mathrm mathit mathbf mathsf mathnormal boldsymbol bm operatorname")
TEXTS = _commands("text textrm textit textbf textnormal mbox hbox")
FRACTIONS = _commands("frac dfrac tfrac cfrac nicefrac sfrac")

# A mark makes another name: \bar{h} is h_bar.
ACCENTS = {rf"\{mark}": mark for mark in ("bar", "hat", "tilde")} | {
    r"\overline": "bar",
    r"\widehat": "hat",
    r"\widetilde": "tilde",
}

LETTERS = (
    {rf"\{word}": word for word in GREEK.values()}
    | {rf"\up{word}": word for word in GREEK.values()}
    | {rf"\var{word}": word for word in ("epsilon", "theta", "phi", "rho", "kappa", "sigma")}
    | {r"\ell": "l"}
)

SYNONYMS = {
    **dict.fromkeys(_commands("cdot times ast bullet centerdot"), "*"),
    **dict.fromkeys(_commands("le leq leqslant leqq"), "<="),
    **dict.fromkeys(_commands("ge geq geqslant geqq"), ">="),
    r"\lt": "<",
    r"\gt": ">",
    "==": "=",
    r"\div": "/",
    r"\slash": "/",
    r"\lbrace": r"\{",
    r"\rbrace": r"\}",
    r"\lbrack": "[",
    r"\rbrack": "]",
    r"\vert": "|",
    r"\cr": r"\\",
    r"\%": "%",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "∫": r"\int",
    "∞": r"\infty",
    "∈": r"\in",
}

CLOSING = {
    "{": "}",
    "(": ")",
    "[": "]",
    r"\{": r"\}",
    r"\lvert": r"\rvert",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
    r"\begin": r"\end",
}
FENCES = {r"\lvert": "abs", r"\lfloor": "floor", r"\lceil": "ceil"}

HINTS = SIGN_HINTS | {
    **dict.fromkeys(_commands("sum prod"), "Write out the terms, or their closed form."),
    **dict.fromkeys(_commands("dots ldots cdots"), "Write out every term that is to be kept."),
    **dict.fromkeys(_commands("sinh cosh tanh"), "Write it with powers of e."),
    **dict.fromkeys(_commands("pm mp"), "Choose + or -."),
    **dict.fromkeys(_commands("partial dot"), "Write only the slope, without the derivative."),
    **dict.fromkeys(_commands("approx simeq cong equiv"), SIGN_HINTS["="]),
    **dict.fromkeys(["<", "<=", ">", ">="], r"Leave out the range, or use \begin{cases}."),
    ",": f"Leave out a range that follows the formula. {SIGN_HINTS[',']}",
    r"\infty": "Every value must be a finite number.",
    r"\$": "Leave out the currency.",
    "$": "Put the whole formula between one pair of $ signs.",
    "√": r"Write \sqrt{...}.",
}

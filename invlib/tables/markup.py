"""The text of a cell without its LaTeX, Markdown or HTML."""

import html
import re

from invlib.formula.names import GREEK

_SYMBOLS = {word: letter for letter, word in GREEK.items()} | {
    **{"vartheta": "θ", "varphi": "φ", "varepsilon": "ε", "varrho": "ρ", "triangle": "Δ"},
    **{"times": "×", "cdot": "·", "ast": "*", "star": "*", "dagger": "†", "ddagger": "‡"},
    **{"dag": "†", "textminus": "−", "textendash": "–", "textemdash": "—", "newline": "\n"},
    **{"downarrow": "↓", "rightarrow": "→", "to": "→", "ldots": "…", "dots": "…", "cdots": "…"},
    **{"euro": "€", "pounds": "£", "percent": "%"},
    **dict.fromkeys(["backslash", "setminus", "textbackslash"], " \\ "),
    **dict.fromkeys(["quad", "qquad", "hfill"], " "),
}
# Commands that change only the look of what follows. Any other stays, and so fits no name.
_LOOKS = re.compile(
    r"(?:text|math)(?:bf|it|rm|sf|tt|sc|normal|cal)?|bf|it|rm|em|bm|emph|boldsymbol|boldmath|num"
    r"|bfseries|itshape|underline|mbox|makecell|shortstack|thead|ensuremath|operatorname|left|right"
    r"|centering|raggedright|raggedleft|small|footnotesize|scriptsize|displaystyle|hl|strut"
)
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_HTML = [
    (r"<br\s*/?>", "\n"),
    (r"<sup>(.*?)</sup>", r"^{\1}"),
    (r"<sub>(.*?)</sub>", r"_\1"),
    (r"</?(?:b|i|u|em|strong|span|p|mark)(?: [^<>]*)?>", ""),
]
_TEX = [
    (rf"\\(?:diagbox|backslashbox)(?:\[[^\]]*\])?{_GROUP}{_GROUP}", r"\1 \\ \2"),
    (r"\\(?:(?:text|cell|row)?color|[hv]?phantom|[hv]space\*?|label)(?:\[\w*\])?\{[^{}]*\}", ""),
    (r"\\rotatebox(?:\[[^\]]*\])?\{[^{}]*\}|\\(?:makecell|shortstack|thead)\[\w*\]", ""),
    (r"\\(?:tnote|textsuperscript)", "^"),
    (r"\\textsubscript", "_"),
    (r"\\\\", "\n"),
    (r"\\[()!]", ""),
    (r"\\[,;:]|~", " "),
    (r"(?<!-)--(?= ?[0-9])", "−"),
]
_MARKED = re.compile(r"[\\$<&*`^{]|^_")
_MAX_LENGTH = 1000  # a longer cell is prose


def unmarked(text: str, is_tex: bool = False) -> str:
    r"""Return what a cell shows once typeset.

    >>> [unmarked(text) for text in [r"$\theta_{1}$", "**T**<sup>*</sup>", "$12.50", r"5\%"]]
    ['θ_1', 'T*', '$12.50', '5%']
    """
    if len(text) > _MAX_LENGTH or not (is_tex or _MARKED.search(text)):
        return text
    for pattern, replacement in _HTML:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"(\*\*|`)(?=[^*\s])(.+?)\1|^_(.+)_$", r"\2\3", text)
    text = re.sub(r"(?<!\\)\$+((?:[^$\\]|\\.)+)\$+", _without_dollars, text)
    if is_tex or "\\" in text:
        for pattern, replacement in _TEX:
            text = re.sub(pattern, replacement, text)
        # In plain text, A\theta is a corner of a two-way table.
        text = re.sub(rf"{'' if is_tex else '(?<![A-Za-z])'}\\([A-Za-z]+)", _command, text)
        text = re.sub(r"\\([%$&#_*|])", r"\1", text)
    text = re.sub(r"\^\{*([*†‡]+)\}*", r"\1", text)
    text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
    return re.sub(r" {2,}", " ", re.sub(r"[{}]", "", text))


def _without_dollars(match: re.Match[str]) -> str:
    inside = match[1]
    is_money = re.match(r"[^(]*\)|[0-9.,]+\s+\(?$", inside)  # as in "TC ($) in ($)"
    return match[0] if is_money else re.sub(r"\\([A-Za-z]+)", _command, inside.replace("\\ ", " "))


def _command(match: re.Match[str]) -> str:
    return "" if _LOOKS.fullmatch(match[1]) else _SYMBOLS.get(match[1], match[0])

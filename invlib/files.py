"""Reading files as people save them, and writing files so that nothing is lost."""

import codecs
import csv
import io
import math
import os
import re
import secrets
import shutil
import tomllib
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from invlib.errors import InputError, quoted

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 20_000_000

# The UTF-32 marks come first, because one of them begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# Each byte that is not UTF-8 is read as Windows-1252, so a file edited in both is still right.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}

# LaTeX commands whose first letter makes an escape in double quotes: \t is a tab.
SWALLOWED_COMMANDS = frozenset(
    re.findall(
        r"\w+",
        "alpha approx ast bar begin beta bf big bigg biggl biggr bigl bigr bm boldsymbol bullet "
        "frac ne neq nonumber notag nu rbrace rbrack rceil rfloor rho right rm rvert tag tan tanh "
        "tau text textit textrm textstyle tfrac theta tilde times varepsilon varphi vartheta vert",
    )
)
_SINGLE_QUOTES = (
    "In double quotes a backslash is an escape. Put LaTeX in single quotes and between $ signs, "
    r"as in '$\theta t$'. Write / in place of \ in the name of a file."
)
_TOML_STRING_OR_COMMENT = re.compile(
    r"#.*|'{3}[\s\S]*?'{3}|'[^'\n]*'"
    r"|(?P<prose>^[ \t]*(?:title|name|note|citation)[ \t]*=[ \t]*)?"
    r'(?P<escaped>"{3}(?:\\[\s\S]|[^\\])*?"{3}|"(?:\\.|[^"\\\n])*")',
    re.MULTILINE,
)

# What a line that is not TOML looks like, and what to do about it. The first that fits is used.
_TOML_HINTS = {
    r"^[^\"#]*[“”„‘’]|=\s*\"[^\"]*[“”][^\"]*$": 'Replace the curly quotes with straight ones (").',
    r"^\s*[^\s\"'=#]*[^\x00-\x7f][^\s=]*\s*=": 'Put a name that is not ASCII in quotes: "θ" = 0.1.',
    r"=\s*[-+]?[0-9.]+,[0-9]": "Write numbers with a decimal point and no commas, as in 1250.5.",
    r"=\s*[-+]?(\.[0-9]+|[0-9]+\.)\s*(#|$)": "Write a digit on each side of the point, as in 0.5.",
    r"^[^'#]*\".*\\": _SINGLE_QUOTES,
    r"=\s*\$.*\$|=\s*\\": r"Put LaTeX in single quotes, as in '$\theta t$'.",
    r"=\s*\"[^\"]*$": "The closing quote is missing.",
    r"=\s*(#|$)": "The value is missing.",
    r"=\s*[^\s\"'\[{]": 'Put a formula or text in quotes, as in demand = "a + b*t".',
    r"^[^=\[#]+$": "Write each line as name = value, or start it with # to make it a comment.",
}


def on_disk(path: PathLike) -> Path:
    """Return a path that the system can take. Where its locale lacks a letter, names are UTF-8."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        return Path(os.fsdecode(os.fspath(path).encode(errors="surrogateescape")))
    return Path(path)


def from_system(text: str) -> str:
    r"""Return a name or an argument with the UTF-8 that the locale could not decode.

    >>> from_system("caf\udcc3\udca9")
    'café'
    """
    with suppress(UnicodeError):
        return text.encode(errors="surrogateescape").decode()
    return text


def read_bytes(path: PathLike) -> bytes:
    """Return the content of a file of at most `MAX_BYTES`."""
    try:
        if on_disk(path).is_dir():
            raise IsADirectoryError("it is a folder")
        with on_disk(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        hidden = on_disk(f"{path}.txt")  # Notepad adds the ending, and Windows hides it
        hint = f" There is a {hidden.name}: rename it." if os.path.lexists(hidden) else ""
        raise InputError(f"{path}: no such file.{hint}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read the file: {_cause(error)}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: the file is too large: the limit is {MAX_BYTES // 10**6} MB.")
    return data


def read_text(path: PathLike) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: PathLike) -> str:
    """Return the text in a file's bytes, with every line ended by a line feed."""
    with suppress(UnicodeDecodeError):
        text = data.decode(_encoding(data), errors="surrogateescape").translate(_WINDOWS)
        if not re.search(r"[\x00-\x06]", text):
            text = text.lstrip("\ufeff").removesuffix("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: this is not a text file in a known encoding. Save it as UTF-8.")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 with no mark, the zero bytes of the ASCII characters show the byte order.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def read_toml(path: PathLike) -> dict[str, Any]:
    """Return the tables of a TOML file. Floats are Decimals, so that 1.50 keeps its zero."""
    text = re.sub(r"[^\S\t\n]", " ", read_text(path))  # pasted text has non-breaking spaces
    try:
        tables = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain_toml(path, text, str(error))) from None
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply.") from None
    except (ValueError, ArithmeticError):
        raise InputError(f"{path}: a number in the file is too large.") from None
    if "\\" not in text:
        return tables
    text = _TOML_STRING_OR_COMMENT.sub(partial(_keep_backslashes, path), text)
    return tomllib.loads(text, parse_float=Decimal)


def _keep_backslashes(path: PathLike, string: re.Match[str]) -> str:
    r"""Keep the \theta of a title as it was typed, and refuse one that TOML changes elsewhere."""

    def escape(found: re.Match[str]) -> str:
        # "a +\nu" may be two lines of a plain formula.
        in_doubt = found[1] in ("nu", "ne") and "$" not in string[0] and found.start() > 1
        if found[1] not in SWALLOWED_COMMANDS or in_doubt:
            return found[0]
        if string["prose"]:
            return "\\" + found[0]
        line = string.string.count("\n", 0, string.start() + found.start()) + 1
        raise InputError(f"{path}, line {line}: {found[0]} loses its backslash. {_SINGLE_QUOTES}")

    return re.sub(r"\\([A-Za-z]+|.)", escape, string[0]) if string["escaped"] else string[0]


def _explain_toml(path: PathLike, text: str, error: str) -> str:
    cause, _, place = error.rpartition(" (at ")
    lines = text.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1][:500]
    if cause.startswith(("Cannot overwrite", "Cannot declare")):
        hint = "This name is given twice."
    else:
        hints = (hint for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line))
        hint = next(hints, f"{cause}.")
    shown = line.strip() if len(line) <= 80 else f"{line[:77].strip()}..."
    return f"{path}, line {number}: {quoted(shown)} is not valid TOML. {hint}"


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write a whole file, or leave what was there. Text is written as UTF-8."""
    content = from_system(data).encode(errors="replace") if isinstance(data, str) else data
    try:
        target = on_disk(path)
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(target)), content)
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: cannot write the file: its folder does not exist.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot write the file: {_cause(error)}.") from None


def _replace(target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = target.with_name(f".invlib-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def write_csv(path: PathLike, header: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    """Write a table in which a spreadsheet runs no text as a formula. None and NaN are empty."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    text = buffer.getvalue()
    # Without the mark, Excel reads UTF-8 as its local code page.
    write_atomically(path, text if text.isascii() else "\ufeff" + text)


def _csv_cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, str):
        return str(value)
    text = printable(value)
    is_number = re.fullmatch(r"[-+][0-9.,]*([eE][-+]?[0-9]+)?", text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) and not is_number else text


def printable(text: str) -> str:
    r"""Return text as one line that cannot move a terminal's cursor or change its colours.

    >>> print(printable("Table\n1\x1b[2J"))
    Table 1\x1b[2J
    """
    if text.isprintable():
        return text
    return "".join(map(_printable_character, from_system(text)))


def _printable_character(character: str) -> str:
    if character.isspace():
        return " "
    if unicodedata.category(character) in ("Cc", "Cf", "Cs"):
        return ascii(character)[1:-1]
    return character

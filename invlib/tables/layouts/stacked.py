"""Tables one under another, with their headers, titles, footnotes and labels between rows."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

from invlib.errors import InputError
from invlib.formula.names import plain
from invlib.tables.block import Block, Heading
from invlib.tables.captions import named_in, only_settings, settings_in
from invlib.tables.grid import Cell, Line
from invlib.tables.labels import Label
from invlib.tables.layouts import header
from invlib.tables.reading import Reading

_CONTINUED = re.compile(r"\bcont(?:inue|inuation|'?d|\.)", re.IGNORECASE)
_SAMPLE = 50  # rows, for placing a header over them


def cut(lines: list[Line], reading: Reading) -> list[Block]:
    """Return a block for each header, and for each caption that starts something new."""
    stack = _Stack(lines, reading)
    words: list[Line] = []
    for at, line in enumerate(lines):
        if not stack.is_row(line):
            words.append(line)
            stack.notes |= {
                at for at, c in line.cells.items() if reading.names.of(c).role == "note"
            }
            continue
        if words:
            stack.start(words, [line, *takewhile(stack.is_row, lines[at + 1 : at + _SAMPLE])])
        if stack.blocks:
            stack.add(line, lines[at + 1 : at + 2])
        elif _is_numbering(line):
            reading.leave_out(line.cells.values(), "it only numbers the columns")
        elif _is_title(line, reading):
            reading.leave_out(line.cells.values(), "it stands above the header")
        else:
            break
        words = []
    for line in words:
        reading.leave_out(line.cells.values(), "it is a footnote")
    if not stack.blocks:
        raise _headless(lines, reading)
    return stack.blocks


def _is_title(line: Line, reading: Reading) -> bool:
    """Tell a title that holds numbers from a row of a table that has no header."""
    is_named = any(reading.names.of(cell).name for cell in line.cells.values())
    return is_named or len(line.numbers) < 2 or 2 * len(line.numbers) <= len(line.cells)


def _headless(lines: list[Line], reading: Reading) -> InputError:
    """Return the refusal of a table in which the first numbers have no header."""
    rows = [at for at, line in enumerate(lines) if line.is_data]
    first = next((at for at in rows if lines[at].numbers[1:]), rows[0] if rows else len(lines))
    above = lines[first - 1]
    if not first or above.is_data or above.is_prose:
        return reading.error(
            lines[min(first, len(lines) - 1)].number,
            "there is no header. "
            "Above the numbers, add a row that names a parameter or a result for each column.",
        )
    for cell in above.cells.values():
        if reading.names.of(cell).role in ("unknown", "filler"):
            return reading.unknown(cell, "the column")
    lack = "the header names no result" if rows else "no numbers follow the header"
    return reading.error(above.number, f"{lack}.")


def _is_numbering(line: Line) -> bool:
    texts = [cell.text.strip("()[]") for cell in line.cells.values()]
    counts = ([str(n + start) for n in range(len(texts))] for start in (0, 1))
    return len(texts) > 1 and texts in counts


class _Stack:
    """The blocks so far, and what the captions above have set."""

    def __init__(self, lines: list[Line], reading: Reading) -> None:
        self.reading, self.names = reading, reading.names
        self.blocks: list[Block] = []
        self.header: dict[int, Heading] = {}
        self.notes: set[int] = set()
        self.titles: list[Line] = []
        self.settings: dict[str, tuple[Label, Cell]] = {}
        self.is_first_row = False
        prose = (line.text for line in lines if not line.is_data and "=" in line.text)
        self.times_set = Counter(
            name for text in prose for name in {x.name for x in settings_in(text, self.names)}
        )

    def is_row(self, line: Line) -> bool:
        """Say whether a line belongs to the body of a table."""
        if line.caption:
            return False
        if line.is_data or (line.numbers and min(line.cells) in self.notes):
            return True
        cells = [cell for at, cell in line.cells.items() if at not in self.notes]
        if line.is_prose or any(self.names.of(c).role == "result" for c in cells[1:]):
            return False
        if sum(bool(re.match(r"[-+]?\.?[0-9]", plain(c.text[:9]))) for c in cells) > len(cells) / 2:
            return len(cells) > 1 or not re.search(r"[^\W\d]{3}", cells[0].text)
        is_empty = len(cells) != 1 and all(cell.kind != "text" for cell in cells[1:])
        return bool(self.blocks) and (is_empty or all(cell.kind != "text" for cell in cells))

    def start(self, words: list[Line], rows: list[Line]) -> None:
        """Read the lines of words that stand above some rows."""
        found, captions = header.find(words, rows, self.names)
        if not found and not self.blocks:
            self.titles += captions
            return
        captions, self.titles = [*self.titles, *captions], []
        self.is_first_row = bool(found)
        loose = {line.number for line in words if line.loose}
        self.reading.moved |= {
            (x.cell.row, x.cell.column): at for at, x in found.items() if x.cell.row in loose
        }
        row = min(heading.cell.row for heading in found.values()) if found else self.blocks[-1].row
        heads = found or self._relabelled(captions[-1])
        is_same = _meaning(heads) == _meaning(self.header)
        self.header = heads
        self.notes = {at for at, heading in heads.items() if heading.label.role == "note"}
        remarks = [line for line in self._apply(captions) if not _CONTINUED.search(line.text)]
        if is_same and not remarks:
            self.blocks[-1].header.update(heads)
        else:
            for line in remarks if is_same else ():
                if not named_in(line.text, self.names, self.names.names) and not line.is_prose:
                    message = "these words are passed over, and the rows under them read as before"
                    self.reading.warn(line.number, message)
            self.reading.words[row] += " ".join(line.text for line in [*captions, *words])
            self.blocks.append(Block(row, dict(heads), [], tuple(captions)))
        for name, (label, cell) in self.settings.items():
            heading = Heading(self.names.label(label.subject), cell, origin="caption")
            self.blocks[-1].header[self.reading.column(f"caption {name}")] = heading

    def _relabelled(self, caption: Line) -> dict[int, Heading]:
        """Return the header, with a new name for its one input if the caption gives one."""
        inputs = [at for at, heading in self.header.items() if heading.label.role == "input"]
        named = named_in(caption.text, self.names, self.names.inputs)
        if len(inputs) != 1 or len(named) != 1:
            return self.header
        old = self.header[inputs[0]]
        if named[0] == old.label.name or any(
            x.label.role == "parameter" for x in self.header.values()
        ):
            return self.header
        is_sure = self.names.of(caption.first).role == "input" and len(caption.cells) == 1
        tell = self.reading.note if is_sure else self.reading.warn
        tell(caption.number, f"from here on, the column {old.label.name} is read as {named[0]}")
        cell = caption.first.saying(named[0])
        return self.header | {inputs[0]: Heading(replace(old.label, name=named[0], scale=0), cell)}

    def _apply(self, captions: list[Line]) -> list[Line]:
        """Take up what captions set, and return those that set nothing."""
        varied = {heading.label.name for heading in self.header.values()}
        varied |= {self.names.of(c).name for heading in self.header.values() for c in heading.over}
        new, remarks = {}, []
        for line in captions:
            self.reading.leave_out(line.cells.values(), "it is a title or a caption")
            alone = only_settings(line.text, self.names)
            found = [x for x in alone or settings_in(line.text, self.names) if x.name not in varied]
            for label in found:
                cell = replace(line.first.saying(label.value), number=None)
                stated = self.reading.options.stated.get(label.name, math.nan)
                is_base = math.isclose(cell.size or 0, stated)
                if self.times_set[label.name] > 1 or (alone and not is_base):
                    new[label.name] = label, cell
                elif not is_base:
                    self.reading.warn(
                        line.number,
                        f"its {label.subject} = {label.value} is not the study's value, and is not "
                        "used. If it holds for the table, add it to the [[printed]] block",
                    )
            if not alone:
                remarks.append(line)
        if new and not new.keys() <= self.settings.keys():
            if dropped := ", ".join(name for name in self.settings if name not in new):
                message = f"from here on, {dropped} has its base value again. If not, set it here"
                self.reading.warn(captions[-1].number, message)
            self.settings = {}
        self.settings = {n: x for n, x in (self.settings | new).items() if n not in varied}
        return remarks

    def add(self, line: Line, following: list[Line]) -> None:
        """Add a row to the last block."""
        is_first, self.is_first_row = self.is_first_row, False
        if is_first and _is_numbering(line) and following:
            has_fractions = any((cell.size or 0) % 1 for cell in following[0].cells.values())
            if line.first.text[0] in "([" or (len(line.cells) > 2 and has_fractions):
                self.reading.leave_out(line.cells.values(), "it only numbers the columns")
                return
        if self.settings:
            cells = {self.reading.column(f"caption {n}"): x[1] for n, x in self.settings.items()}
            line = line.holding(cells | line.cells)
        self.blocks[-1].lines.append(line)


def _meaning(headings: dict[int, Heading]) -> dict[int, object]:
    return {
        at: (x.label, [cell.text for cell in x.over], x.label.role == "unknown" and x.cell.text)
        for at, x in headings.items()
    }

"""Whether a column holds values or percentage changes, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from invlib.tables.block import Heading
from invlib.tables.reading import Reading, decades
from invlib.tables.typed import Typed


@dataclass(frozen=True)
class Meaning:
    """How to read a column's numbers.

    Attributes:
        changes: All are percentage changes.
        marked: Those with a percent sign are.
        scale: The power of ten by which the values are multiplied.
    """

    changes: bool = False
    marked: bool = False
    scale: int = 0

    def read(self, number: Typed) -> tuple[Typed, bool]:
        """Return a value, or a change in percent, and whether it is a change."""
        if self.changes or (self.marked and (number.percent or not number.value)):
            return number.scaled(2 * number.percent), True
        return number.scaled(self.scale) if self.scale and not number.percent else number, False


def meaning_of(
    heading: Heading, numbers: Sequence[Typed], hinted: bool, reading: Reading
) -> Meaning:
    """Go by the study's `changes`, then by the heading and the signs, and last by the sizes.

    With `hinted`, words above the table speak of percentage changes.
    """
    label, declared, row = heading.label, reading.options.changes, heading.cell.row
    name, sizes = label.name, [float(number.stored) for number in numbers]
    has_percent = any(number.percent for number in numbers)
    has_signs = any(number.signed for number in numbers)
    fix = (
        f'If they are percentage changes, add changes = ["{name}"] to the [[printed]] block; '
        "if they are values, changes = []"
    )
    if not numbers:
        return Meaning()
    if label.change and (label.percent or has_percent):
        return Meaning(changes=True)
    if declared is not None and name in declared:
        return Meaning(changes=True)
    if any(number.percent and number.signed for number in numbers):
        is_negative = min(sizes) < 0 and (reading.typical(name) or 0) < 0 and max(sizes) <= 0
        if not (is_negative and reading.suits(name, sizes)):
            return Meaning(changes=label.percent, marked=True, scale=label.scale)
    if declared is None:
        if label.percent and not has_percent:
            if has_signs:
                return Meaning(changes=True)
            is_share = reading.suits(name, [size / 100 for size in sizes])
            if (
                reading.typical(name)
                and not is_share
                and not _is_in_percent(name, sizes, heading, reading)
            ):
                raise reading.error(
                    row, f"the percentages of {name} can be read in two ways. {fix}."
                )
        elif label.change:
            if hinted and (has_signs or label.role == "result"):
                return Meaning(changes=True)
            if has_signs or not reading.suits(name, sizes):
                raise reading.error(row, f"the changes in {name} have no percent sign. {fix}.")
            if label.role == "result":
                reading.warn(row, f"the numbers for {name} are read as values. {fix}")
            else:
                reading.note(row, "the changes have no signs, and are read as new values")
        elif _look_like_changes(name, numbers, reading):
            if hinted:
                reading.note(row, f"by the words above it, {name} is read as a percentage change")
                return Meaning(changes=True)
            reading.warn(row, f"the numbers for {name} are read as values. {fix}")
    return Meaning(scale=_scale(heading, sizes, reading) if not has_percent else 0)


def _is_in_percent(name: str, sizes: list[float], heading: Heading, reading: Reading) -> bool:
    """Say whether the model itself may hold this name in percent."""
    is_spelt = re.search(r"per ?cent|pct", heading.cell.text, re.IGNORECASE) is not None
    return is_spelt and reading.suits(name, sizes)


def _look_like_changes(name: str, numbers: Sequence[Typed], reading: Reading) -> bool:
    sizes = [float(number.stored) for number in numbers]
    if all(number.percent for number in numbers):
        typical = reading.typical(name)
        return bool(typical) and abs(typical or 0) > 1 and not reading.suits(name, sizes)
    if not any(number.signed for number in numbers) or min(sizes) < -100:
        return False
    typical = reading.typical(name)
    has_plus = any(number.signed and number.value > 0 for number in numbers)
    if typical is None or typical <= 0:
        return has_plus and not reading.suits(name, sizes)
    return (
        has_plus or name in reading.names.inputs or not reading.suits(name, sizes) or max(sizes) < 0
    )


def _scale(heading: Heading, sizes: list[float], reading: Reading) -> int:
    """Return the power of ten that a heading means.

    `T × 10²` may ask for either direction, and a model may itself count in thousands.
    """
    label = heading.label
    if not (power := label.scale or -2 * label.percent):
        return 0
    typical, middle = reading.typical(label.name) or 0, median(map(abs, sizes))
    options = (power, 0, -power) if "10" in heading.cell.text else (power, 0)
    best = min(options, key=lambda option: decades(middle * 10.0**option, typical))
    how = f"multiplied by 1e{best}" if best else "in the model's own unit, by their size"
    reading.note(heading.cell.row, f"the numbers for {label.name} are {how}")
    return best

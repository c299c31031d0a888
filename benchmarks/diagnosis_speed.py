"""Time diagnosis against the verdicts alone, on made-up papers of about 600 numbers.

Run it from the top of the checkout: python -m benchmarks.diagnosis_speed
"""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.diagnosis import study_of
from invlib.diagnosis import diagnose
from invlib.madeup import families, faults
from invlib.madeup.paper import Paper, Unsuitable, correct_paper

NUMBERS = 600
LEAST_ERROR = 5  # in units of the last digit, so that there is something to diagnose
FAMILIES = (families.constant_rate, families.backlog, families.two_warehouses)


def no_cause(paper: Paper, random: Random) -> None:
    """Spoil every row, so that every cause is tried in vain."""
    for _ in range(9):
        faults.spoilt_rows(paper, random)


FAULTS = (faults.misprinted_input, faults.hidden_series, faults.two_misprinted_inputs, no_cause)


def long_paper(family: families.Family, fault: Callable[[Paper, Random], object]) -> Paper:
    """Return a paper whose table varies five inputs by up to 30 percent."""
    random = Random(1)
    while True:
        setting = family(random)
        count = NUMBERS // (5 * len(setting.symbols))
        steps = tuple(0.7 + 0.6 * at / (count - 1) for at in range(count))
        try:
            fault(paper := correct_paper(random, setting, 5, steps), random)
        except Unsuitable:
            continue
        if max(max(row.values()) for row in paper.errors(setting.method)) > LEAST_ERROR:
            return paper


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    print("| Model | Fault | Verdicts, s | Diagnosis, s | Ratio |\n|:--|:--|--:|--:|--:|")
    for family in FAMILIES:
        for fault in FAULTS:
            with TemporaryDirectory() as folder:
                study = study_of(long_paper(family, fault).files(), Path(folder))
            numbers = study.numbers()
            verdicts = min(seconds(study.numbers) for _ in range(3))
            causes = seconds(partial(diagnose, study, numbers, numbers.differing()))
            names = " | ".join(each.__name__.replace("_", " ") for each in (family, fault))
            print(
                f"| {names} | {verdicts:.2f} | {causes:.1f} | {causes / verdicts:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()

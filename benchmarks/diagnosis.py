"""Plant faults in made-up papers, and count how often diagnosis names them.

Run it from the top of the checkout: python -m benchmarks.diagnosis
Each paper that is made is counted.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from tqdm import tqdm

from benchmarks.diagnosis_scoring import blames, inputs_named, names
from invlib.audit import Audit, Finding, Study
from invlib.madeup import faults
from invlib.madeup.families import GENERAL, SHORT, WITH_LOCAL_OPTIMUM, WITH_SERIES, Family
from invlib.madeup.faults import Fault, Planted, plant
from invlib.madeup.paper import Paper

ANY = (*SHORT, *GENERAL)
COLUMNS = ("Studies", "General", "Named", "Among several", "Wrong cause")
BARE = 0.2  # the share of papers whose study writes one input as a number in [model]


@dataclass(frozen=True)
class Kind:
    """Faults to plant together. The first `scored` of them must be named."""

    faults: Sequence[Fault]
    families: Sequence[Family] = ANY
    varied: Sequence[int] = (0, 0, 1, 2)
    scored: int = 1
    faint: bool = False


TABLE = (1, 2)
KINDS = {
    "misprinted input": Kind([faults.misprinted_input]),
    "input misprinted by under 0.3%": Kind([faults.slightly_misprinted_input]),
    "misprinted input in one row": Kind([faults.misprinted_row_input], varied=TABLE),
    "two misprinted inputs": Kind([faults.two_misprinted_inputs], varied=TABLE),
    "two inputs exchanged": Kind([faults.exchanged_inputs]),
    "omitted input": Kind([faults.omitted_input]),
    "dropped, doubled or swapped digit": Kind([faults.digit_slip]),
    "shifted decimal point": Kind([faults.shifted_point]),
    "two rows exchanged": Kind([faults.exchanged_rows], varied=TABLE),
    "two columns exchanged": Kind([faults.exchanged_columns]),
    "times in other units": Kind([faults.other_units]),
    "cost per cycle": Kind([faults.cost_per_cycle]),
    "another result in a column": Kind([faults.other_result]),
    "series, with no equations given": Kind([faults.hidden_series]),
    "series in one result, part or rate": Kind([faults.partial_series]),
    "series in [equations]": Kind([faults.typed_series], WITH_SERIES),
    "one wrong part in [equations]": Kind([faults.wrong_equation], WITH_SERIES),
    "one symbol for another": Kind([faults.other_symbol]),
    "term left out": Kind([faults.term_left_out]),
    "term counted twice": Kind([faults.term_counted_twice]),
    "wrong factor or sign": Kind([faults.wrong_factor]),
    "policy not optimal": Kind([faults.policy_not_optimal]),
    "impossible result": Kind([faults.impossible_result], SHORT),
    "optimum only local": Kind([faults.local_optimum], WITH_LOCAL_OPTIMUM),
    "misprinted input among slips": Kind(
        [faults.misprinted_input, faults.digit_slip, faults.digit_slip], varied=TABLE
    ),
    "misprinted input under a series": Kind(
        [faults.hidden_series, faults.misprinted_input], varied=TABLE, scored=2
    ),
    "misprinted input in [equations]": Kind(
        [faults.typed_series, faults.misprinted_input], WITH_SERIES, scored=2
    ),
    "misprinted input, and a loose search": Kind(
        [faults.misprinted_input, faults.loose_optimiser], varied=TABLE
    ),
    "misprinted input, and a third of the rows wrong": Kind(
        [faults.slightly_misprinted_input, faults.spoilt_rows], varied=(3,)
    ),
    "series, and a rounded cycle": Kind([faults.hidden_series, faults.rounded_cycle], varied=TABLE),
    "faint: misprinted input": Kind([faults.slightly_misprinted_input], faint=True),
    "faint: slip": Kind([faults.digit_slip], faint=True),
    "faint: series": Kind([faults.partial_series], faint=True),
    "random errors": Kind([faults.random_errors], scored=0),
}


@dataclass(frozen=True)
class Trial:
    """A paper, the faults in it, and what checking it found."""

    kind: Kind
    paper: Paper
    planted: Sequence[Planted]
    audit: Audit
    seconds: float

    @property
    def _aliases(self) -> dict[str, str]:
        return {
            x: key for key, x in self.paper.setting.tables["model"].items() if x == self.paper.bare
        }

    def naming(self, fault: Planted) -> list[Finding]:
        """Return the findings that give a fault's cause, if between them they give all of it."""
        right = [f for f in self.audit.findings if names(f, fault, self._aliases)]
        inputs = {name for f in right for name in inputs_named(f, fault, self._aliases)}
        return right if inputs == fault.inputs.keys() else []

    @property
    def is_named(self) -> bool:
        """Whether every fault that is scored was named."""
        return self.kind.scored > 0 and all(map(self.naming, self.planted[: self.kind.scored]))

    @property
    def is_among_several(self) -> bool:
        """Whether it was named beside others that give the same numbers."""
        summaries = " ".join(f.summary for fault in self.planted for f in self.naming(fault))
        return self.is_named and ("told apart" in summaries or "The same would" in summaries)

    @property
    def wrong(self) -> list[Finding]:
        """The findings that blame a cause which was not planted."""
        return [
            finding
            for finding in self.audit.findings
            if blames(finding) and not any(names(finding, x, self._aliases) for x in self.planted)
            if not (self.paper.equations and finding.id.startswith("truncation"))
        ]


def study_of(files: dict[str, str], folder: Path) -> Study:
    """Write a study's files, and read it."""
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return Study.from_file(folder)


def run(kind: Kind, seed: str, folder: Path) -> Trial:
    """Make a paper with these faults, and check it."""
    random = Random(seed)
    paper, planted = plant(random, kind.families, kind.faults, kind.varied, kind.faint)
    if kind.faults == [faults.misprinted_input] and random.random() < BARE:
        (name,) = planted[0].inputs
        is_key = name in paper.setting.tables["model"].values() and not paper.setting.is_general
        paper.bare = name if is_key and not any(name in row.inputs for row in paper.rows) else ""
    study = study_of(paper.files(), folder)
    start = time.process_time()
    return Trial(kind, paper, planted, study.check(), time.process_time() - start)


def faulty(chosen: Sequence[str], each: int, seed: int, folder: Path, show: bool) -> None:
    """Print a Markdown table of the outcomes for each kind of fault."""
    print(f"| Fault | {' | '.join(COLUMNS)} |\n|:--|{'--:|' * len(COLUMNS)}")
    total, seconds = Counter[str](), []
    for name in chosen:
        counts = Counter[str]()
        for at in tqdm(range(each), name, disable=None, leave=False):
            trial = run(KINDS[name], f"{seed} {name} {at}", folder)
            seconds.append(trial.seconds)
            outcomes = trial.paper.setting.is_general, trial.is_named, trial.is_among_several
            counts.update(
                dict(zip(COLUMNS, (1, *map(int, outcomes), int(bool(trial.wrong))), strict=True))
            )
            if show and (trial.wrong or (trial.kind.scored and not trial.is_named)):
                _show(trial, f"{seed} {name} {at}")
        print(f"| {name} | {' | '.join(str(counts[column]) for column in COLUMNS)} |", flush=True)
        total += counts
    print(f"| all | {' | '.join(str(total[column]) for column in COLUMNS)} |")
    print(f"\nCPU seconds to check: median {median(seconds):.1f}, most {max(seconds):.1f}\n")


def _show(trial: Trial, seed: str) -> None:
    paper = trial.paper
    print(f"{'WRONG' if trial.wrong else 'MISSED'} {seed!r}: {paper.setting.title}")
    print(f"    {len(paper.rows)} rows, the first {paper.rows[0].printed}")
    for fault in trial.planted:
        print(f"    planted: {fault.key}")
    for finding in trial.audit.findings[:4]:
        print(f"    {finding.id} ({len(finding.explains)}): {finding.summary[:200]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=60419)
    parser.add_argument("--each", type=int, default=20, help="papers for each kind of fault")
    parser.add_argument("--only", nargs="*", default=[""], help="words in the kinds to try")
    parser.add_argument("--show", action="store_true", help="print each failure")
    arguments = parser.parse_args()
    chosen = [name for name in KINDS if any(word in name for word in arguments.only)]
    with TemporaryDirectory() as name:
        faulty(chosen, arguments.each, arguments.seed, Path(name), arguments.show)


if __name__ == "__main__":
    main()

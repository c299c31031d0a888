"""Check correct studies of every recipe and every made-up family, and count those with a finding.

Run it from the top of the checkout: python -m benchmarks.diagnosis_correct
"""

import argparse
import math
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from tqdm import tqdm

from benchmarks.diagnosis import ANY, study_of
from invlib import Infeasible, InputError, Model, NoOptimum, gallery
from invlib.madeup.families import Family
from invlib.madeup.faults import plant
from invlib.madeup.paper import any_rounding, places_for, study_text, typeset

SPREAD = 0.15  # by which each input of a recipe is moved, at most


def from_family(family: Family, random: Random) -> dict[str, str]:
    """Return a study whose numbers come from closed forms."""
    return plant(random, [family], [], (0, 1))[0].files()


def from_recipe(name: str, random: Random) -> dict[str, str]:
    """Return a recipe with other inputs, and the solver's results for one to three examples."""
    tables = tomllib.loads(gallery.recipe(name).text)
    stated = {n: x for n, x in tables["parameters"].items() if not isinstance(x, str)}

    def moved(name: str) -> float:
        return float(f"{float(stated[name]) * random.uniform(1 - SPREAD, 1 + SPREAD):.3g}")

    while True:
        tables["parameters"] |= {name: moved(name) for name in stated}
        varied = random.sample(list(stated), random.choice([0, 1, 2]))
        cases = [{}, *({name: moved(name)} for name in varied)]
        rounding, digits = any_rounding(random), random.randint(3, 7)
        try:
            model = Model.from_tables(tables)
            blocks = [case | _printed(model, case, digits, rounding) for case in cases]
        except (InputError, Infeasible, NoOptimum):
            continue
        return {"study.toml": study_text(tables, blocks)}


def _printed(model: Model, case: Mapping[str, float], digits: int, rounding: str) -> dict[str, str]:
    """Return every number of a solution, as a paper would print it."""
    best = model.solve(**case)
    values = {**best.to_dict(), **best.decided, **best.terms}
    return {
        name: typeset(x, 0 if name in model.integers else places_for(x, digits), rounding)
        for name in model.outputs
        if (x := values.get(name)) is not None and math.isfinite(x) and abs(x) > 1e-6
    }


def makers() -> dict[str, Callable[[Random], dict[str, str]]]:
    """Return, by name, what makes a correct study of each recipe and of each family."""
    recipes = {name: partial(from_recipe, name) for name in gallery.names()}
    return {**recipes, **{family.__name__: partial(from_family, family) for family in ANY}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=4127)
    parser.add_argument("--studies", type=int, default=1000)
    arguments = parser.parse_args()
    kinds, reported = list(makers().items()), 0
    with TemporaryDirectory() as folder:
        for at in tqdm(range(arguments.studies), disable=None, leave=False):
            name, make = kinds[at % len(kinds)]
            study = study_of(make(Random(f"{arguments.seed} {at}")), Path(folder))
            if findings := study.check().findings:
                reported += 1
                print(f"Study {at}, {name}: {findings[0].summary}", flush=True)
    print(
        f"Correct studies of {len(kinds)} kinds with any finding: {reported} of {arguments.studies}"
    )


if __name__ == "__main__":
    main()

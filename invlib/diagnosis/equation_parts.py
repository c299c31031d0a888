"""Find which of a paper's named equations are wrong, by testing each alone at one policy.

An equation is right if it gives the exact value, or tends to it as the small rates go to zero.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from invlib.audit.recompute import recompute
from invlib.audit.symbols import Definitions, needed, result_names
from invlib.diagnosis.arrays import Floats
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.parts import split

SCALES = (0.1, 0.01)  # by which the rates are multiplied
NOISE = 1e-6  # a relative gap this small may be rounding in an equation that divides by a rate


@dataclass(frozen=True)
class Part:
    """A named equation, and its `own` value and the `exact` one as the rates shrink."""

    name: str
    own: Floats
    exact: Floats

    @property
    def gaps(self) -> Floats:
        """How far apart the two are, relative to the larger."""
        size = np.maximum(np.maximum(np.abs(self.own), np.abs(self.exact)), 1e-300)
        return np.asarray(np.abs(self.own - self.exact) / size)

    @property
    def is_wrong(self) -> bool:
        """Whether no truncation would give it."""
        return bool(self.gaps[0] > NOISE) and persists(self.gaps[1:])


def persists(gaps: Floats) -> bool:
    """Say whether a relative gap stays as the rates shrink through the `SCALES`."""
    far, near = gaps
    return bool(near > max(NOISE, 0.6 * far))


def named_parts(inquiry: Inquiry, case: Mapping[str, float], rates: Sequence[str]) -> list[Part]:
    """Return the equations that can be set beside the model. `case` gives inputs and a policy."""
    account, model = inquiry.account, inquiry.study.model
    stated = {**model.parameters, **case}
    cases = [{**case, **{rate: stated[rate] * x for rate in rates}} for x in (1, *SCALES)]

    def values(equations: Definitions, name: str, **held: float) -> Floats:
        own = split(model).model
        outcomes = recompute(own, account.results, equations, [c | held for c in cases], [name])
        return np.array([outcome.values[name] for outcome in outcomes])

    equations, known = account.equations, {*result_names(model), *account.results}
    helpers = {n: x for n, x in equations.items() if n not in known and n != "condition"}
    parts = []
    for name in equations:
        if name in known and name not in ("objective", *model.decisions):
            alone = {
                n: equations[n]
                for n in needed([name], helpers | {name: equations[name]})
                if n in helpers or n == name
            }
            parts.append(Part(name, values(alone, name), values({}, name)))

    terms = [n for n in helpers if "objective" in equations and n in equations["objective"].names]
    if terms and not any(part.is_wrong for part in parts):
        whole = values(equations, "objective")
        shares = {name: whole - values(equations, "objective", **{name: 0}) for name in terms}
        exact = [part.sign * values({}, name) for name, part in split(model).parts.items()]
        parts += _matched({**shares, "": whole - sum(shares.values())}, exact)
    return [part for part in parts if part.name and np.isfinite(part.gaps).all()]


def _matched(shares: Mapping[str, Floats], exact: Sequence[Floats]) -> list[Part]:
    """Pair what each equation adds to the objective with a part of the model's.

    One that matches none is called wrong only if it, and one of the model's, are all that is left.
    What the objective has besides its named parts comes under no name.
    """
    left, parts, strays = dict(enumerate(exact)), [], []
    for name, share in shares.items():
        if not name and np.abs(share[0]) < NOISE * np.abs(exact).max():
            continue
        right = (at for at, x in left.items() if not Part(name, share, x).is_wrong)
        if (at := next(right, None)) is None:
            strays.append(name)
        else:
            parts.append(Part(name, share, left.pop(at)))
    if len(strays) == len(left) == 1:
        parts.append(Part(strays[0], shares[strays[0]], *left.values()))
    return parts

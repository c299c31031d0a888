"""Findings: why numbers differ, with the evidence."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Integral
from typing import Any, Literal, get_args

from invlib.audit.numbers import Number, Numbers
from invlib.audit.typeset import plain
from invlib.errors import suggest

KINDS = {
    "misprint": "A printed number or symbol is not the one that was computed or meant.",
    "misprinted_input": "The results follow from another value of an input than the one printed.",
    "missing_input": "An input is not given, and is inferred from the results.",
    "algebra": "A step does not follow from the one before it.",
    "truncation": "An approximation, such as a series cut short, moves the result.",
    "modelling": "The equations describe something other than the stated assumptions.",
    "infeasible": "A policy or a result is impossible under the stated assumptions.",
    "no_optimum": "The objective keeps improving, so an optimum is at best local.",
    "claim": "A statement in the text does not hold.",
    "reading": "The number is right as something else, such as another result or another unit.",
    "source_copy": "Our copy is damaged, or may be. The printed page may well be right.",
    "unexplained": "A number differs, and no cause was found.",
}
Severity = Literal["major", "minor", "remark"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
MATERIAL = 0.05  # the share from which an effect is major, and a paper is badly off
VOIDING = ("infeasible", "no_optimum")  # kinds that leave no right value to measure an effect by


@dataclass(frozen=True)
class Finding:
    """A cause, in one sentence, with computed evidence and the numbers that it explains.

    The kinds ``misprinted_input`` and ``missing_input`` also name a `parameter` and its `value`.
    The rest are given by keyword.

    Attributes:
        effect: The largest share by which it moves a decision, a quantity or the objective. If it
            is not given, a check measures it on the numbers that the finding explains.
        consequence: What it means for someone who uses the paper, in one sentence.
        overturns: Whether it reverses a conclusion of the paper.
        remark: Whether it is no error, but a choice of model, a caution or a doubt.
        inferred: Whether its kind is our inference, as when we never saw the equation at fault.
        typeset: Whether its text holds one-line LaTeX between dollar signs.

    >>> finding = Finding("sign", "algebra", "Equation (7)", "A sign is lost.", {"cost": 12.5})
    >>> finding.to_dict()["evidence"]
    {'cost': 12.5}
    >>> finding.severity, Finding("sign", "algebra", "(7)", "A sign is lost.", effect=0.2).severity
    ('minor', 'major')
    """

    id: str
    kind: str
    where: str
    summary: str
    evidence: Mapping[str, float | str] = field(default_factory=dict)
    explains: Sequence[Number] = field(default=(), repr=False)
    parameter: str | None = None
    value: float | None = None
    _: KW_ONLY
    effect: float | None = None
    consequence: str = ""
    overturns: bool = False
    remark: bool = False
    inferred: bool = False
    typeset: bool = False

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"{self.kind!r} is not a kind of finding. {suggest(self.kind, KINDS)}")
        object.__setattr__(self, "explains", Numbers(self.explains))
        if self.effect is not None:
            if math.isnan(self.effect):
                raise ValueError(f"The effect of the finding {self.id!r} is not a number.")
            object.__setattr__(self, "effect", abs(float(self.effect)))

    @property
    def severity(self) -> Severity:
        """``remark`` if it is no error, ``major`` if it matters, and otherwise ``minor``.

        It matters if its effect is 5% or more, if it overturns a conclusion, or if it leaves no
        policy or no optimum and so has no effect to measure.
        """
        if self.remark or self.kind == "source_copy":
            return "remark"
        is_material = self.kind in VOIDING if self.effect is None else self.effect >= MATERIAL
        return "major" if is_material or self.overturns else "minor"

    def _plain(self, text: str) -> str:
        return plain(text) if self.typeset else text

    def as_text(self) -> "Finding":
        """Return the finding with any typeset symbols as plain text."""
        return replace(
            self,
            where=self._plain(self.where),
            summary=self._plain(self.summary),
            consequence=self._plain(self.consequence),
            evidence={
                self._plain(label): self._plain(value) if isinstance(value, str) else value
                for label, value in self.evidence.items()
            },
            typeset=False,
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the finding as ``invlib check --json`` prints it."""
        text = self.as_text()
        named = {"parameter": self.parameter, "value": _json(self.value)}
        return {
            "id": self.id,
            "kind": self.kind,
            "severity": self.severity,
            "effect": _json(self.effect),
            "where": text.where,
            "consequence": text.consequence,
            "summary": text.summary,
            **(named if self.parameter else {}),
            "evidence": {label: _json(value) for label, value in text.evidence.items()},
        }


def _json(value: float | str | None) -> float | str | None:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if math.isfinite(value) else None


def link(numbers: Numbers, findings: Iterable[Finding]) -> tuple[Numbers, tuple[Finding, ...]]:
    """Make the ids unique, and point each number to the findings that explain it."""
    uses: Counter[str] = Counter()
    unique: dict[str, Finding] = {}
    pointers: list[dict[str, None]] = [{} for _ in numbers]
    for finding in findings:
        name = finding.id
        while name in unique:
            uses[finding.id] += 1
            name = f"{finding.id}-{uses[finding.id] + 1}"
        unique[name] = finding
        for number in finding.explains:
            pointers[number.index][name] = None
    linked = Numbers(replace(n, findings=tuple(pointers[n.index])) for n in numbers)
    return linked, tuple(
        replace(finding, id=name, explains=[linked[n.index] for n in finding.explains])
        for name, finding in unique.items()
    )

"""Audits as one CSV file: a row for each number, then a row for each finding."""

from collections.abc import Iterable, Iterator
from typing import Any

from invlib.audit import Audit, Finding
from invlib.audit.cost import MEASURES
from invlib.audit.numbers import ROUTES, describe
from invlib.files import PathLike, write_csv
from invlib.report import wording

FINDING_COLUMNS = (
    *("id", "kind", "summary", "parameter", "value", "evidence"),
    *("severity", "effect", "consequence"),
)
COLUMNS = (
    *("study", "record", "where", "name", "inputs", "printed", "interval_low", "interval_high"),
    *(f"by_{route}_{part}" for route in ROUTES for part in ("value", "verdict")),
    "findings",
    *FINDING_COLUMNS,
    *("counts_as", *(f"by_{route}_rests_on" for route in ROUTES)),
    *(f"example_{measure}" for measure in MEASURES),
    *("standing", *MEASURES, "warnings"),
)


def write_audits(path: PathLike, audits: Iterable[Audit]) -> None:
    """Write what ``invlib check --csv`` gives."""
    studies = ((audit, _study_record(audit)) for audit in audits)
    records = (study | record for audit, study in studies for record in _records(audit))
    write_csv(path, COLUMNS, ([record.get(column) for column in COLUMNS] for record in records))


def finding_record(finding: Finding) -> dict[str, Any]:
    """Return a finding with its evidence in one cell."""
    evidence = "; ".join(": ".join(pair) for pair in wording.evidence(finding.as_text()))
    return finding.to_dict() | {"evidence": evidence}


def _study_record(audit: Audit) -> dict[str, Any]:
    """Return what every row of a study repeats."""
    return {
        "study": audit.study.name,
        "standing": audit.standing,
        "policy_loss": audit.policy_loss,
        "objective_error": audit.objective_error,
        "warnings": " ".join(audit.warnings),
    }


def _records(audit: Audit) -> Iterator[dict[str, Any]]:
    for number in audit.numbers:
        record = number.to_dict()
        low, high = record["interval"]
        for route in ROUTES:
            record |= {f"by_{route}_{part}": cell for part, cell in record[f"by_{route}"].items()}
            record[f"by_{route}_rests_on"] = " ".join(number.by(route).rests_on)
        for measure in MEASURES:
            record[f"example_{measure}"] = audit.costs[number.row].share(measure).value
        yield record | {
            "record": "number",
            "inputs": describe(number.inputs),
            "interval_low": low,
            "interval_high": high,
            "findings": " ".join(number.findings),
        }
    for finding in audit.findings:
        yield {"record": "finding"} | finding_record(finding)

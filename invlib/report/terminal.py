"""An audit as plain text."""

import textwrap
from collections.abc import Iterator, Sequence

from invlib.audit import Audit, Finding, Numbers
from invlib.audit.numbers import ROUTES, describe
from invlib.files import printable
from invlib.report import wording

WIDTH = 100


def report(audit: Audit) -> str:
    """Return every number with its verdicts, the findings, and the counts."""
    name = printable(audit.study.name)
    lines = [name, "=" * len(name)]
    if audit.study.title != audit.study.name:
        lines += _wrap(audit.study.title)
    for where, numbers in wording.by_place(audit.numbers).items():
        lines += ["", printable(where), *comparison(audit, numbers)]
    if audit.findings:
        lines += ["", "Findings"]
    for finding in audit.findings:
        lines += ["", *explanation(finding)]
    return "\n".join([*lines, "", *counts(audit)])


def counts(audit: Audit) -> list[str]:
    """Return the count of numbers by verdict."""
    numbers = wording.counted(len(audit.numbers), "printed number")
    findings = wording.counted(len(audit.findings), "finding")
    tallies = {route: wording.tally(audit.numbers, route) for route in ROUTES}
    if not audit.study.has_equations:
        tallies["equations"] = "undefined: the study has no [equations]"
    return [
        f"{printable(audit.study.name)}: {numbers}, {findings}, replication {audit.outcome}",
        *_columns([[wording.QUESTIONS[route], tallies[route]] for route in ROUTES], "<<"),
    ]


def summary(audits: Sequence[Audit]) -> str:
    """Return a line for each study."""
    head = ["study", "replication", "numbers", "reproduce", "are right", "findings"]
    rows = [
        [audit.study.name, audit.outcome, str(len(audit.numbers))]
        + [
            str(sum(n.by(route).holds for n in audit.numbers))
            if route in wording.routes(audit)
            else "-"
            for route in ROUTES
        ]
        + [str(len(audit.findings))]
        for audit in audits
    ]
    return "\n".join(["Summary", *_columns([head, *rows], "<<>>>>")])


def comparison(audit: Audit, numbers: Numbers) -> list[str]:
    """Return a line for each number. Long inputs get a line of their own."""
    routes = wording.routes(audit)
    head = ["", "", "printed", "interval"]
    head += [cell for route in routes for cell in (wording.HEADINGS[route], "")]
    rows = [[*head, "findings" if any(number.findings for number in numbers) else ""]]
    long_inputs: dict[int, str] = {}
    previous = None
    for number in numbers:
        inputs = "" if number.row == previous else describe(number.inputs)
        if len(inputs) > 24:
            long_inputs[len(rows)], inputs = inputs, ""
        previous = number.row
        row = [inputs, number.name, number.printed.text, wording.half_width(number.printed)]
        for route in routes:
            row += [wording.recomputed(number, route), number.by(route).verdict]
        rows.append([*row, _pointers(number.findings)])
    lines = []
    for at, line in enumerate(_columns(rows, "<<><" + "><" * len(routes) + "<")):
        lines += [*_wrap(long_inputs.get(at, ""), 2), line]
    remarks = [*wording.rounded_inputs(audit, numbers), *wording.notes(numbers, routes)]
    return lines + [line for remark in remarks for line in _wrap(remark, 2)]


def explanation(finding: Finding) -> list[str]:
    """Return a finding with its evidence."""
    finding = finding.as_text()
    return [
        *_wrap(f"[{finding.id}] {wording.subject(finding)}, at {finding.where}", 2),
        *_wrap(finding.summary, 4),
        *(line for pair in wording.evidence(finding) for line in _wrap(": ".join(pair), 6)),
    ]


def _pointers(ids: Sequence[str]) -> str:
    return ", ".join(ids) if len(ids) <= 2 else f"{ids[0]} and {len(ids) - 1} more"


def _wrap(text: str, indent: int = 0) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=margin,
        subsequent_indent=margin,
        break_on_hyphens=False,
    )


def _columns(rows: Sequence[Sequence[str]], alignments: str) -> Iterator[str]:
    """Yield aligned lines, leaving out columns that are empty."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        layout = zip(row, alignments, widths, strict=True)
        yield "".join(f"  {cell:{side}{width}}" for cell, side, width in layout if width).rstrip()

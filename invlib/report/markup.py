"""An audit as pieces of HTML, for notebooks and for the report of ``invlib check --html``.

This module lays out cells. The templates write the HTML, and escape what a study file holds.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from invlib.audit import Audit, Cost, Finding, Number, Numbers
from invlib.audit.numbers import Route, describe
from invlib.audit.verdicts import VERDICTS
from invlib.audit.wording import percent
from invlib.report import headline, wording
from invlib.report.templating import render, typeset

WIDTH = 104  # characters across a table that fit the book's column
LONGEST_UNFOLDED = 12  # rows of a table that the site shows without being asked
_KEY = {
    "match": "rounds to the printed value, so lies within its ±",
    "last_digit": "within one unit of the last digit",
    "differs": "differs",
    "undefined": "no value",
}
_TONES = {"major": "bad", "minor": "fair", "remark": "neutral"}
_TONES |= {
    "holds": "good",
    "holds if read otherwise": "fair",
    "slightly off": "fair",
    "cost unknown": "neutral",
}


@dataclass(frozen=True)
class Cell:
    """A cell of a table. `looks` names styles in pieces.html.jinja. `small` follows the text."""

    content: str
    looks: str = "right"
    small: str = ""
    attributes: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    """Rows of headings, and rows of cells."""

    head: Sequence[Sequence[Cell]]
    body: Sequence[Sequence[Cell]]


def verdict_counts(audit: Audit) -> Markup:
    """Return what the errors cost, and the count of results by verdict."""
    results = audit.numbers.results()
    head = [Cell(wording.counted(len(results), "result"), "left")]
    head += [Cell(f"{wording.MARKS[v]} {v.replace('_', ' ')}") for v in VERDICTS]
    body = [
        [Cell(wording.QUESTIONS[route], "wrap")]
        + [Cell(f"{count:,}") for count in results.counts(route).values()]
        for route in wording.routes(audit)
    ]
    outcome = f"Replication: {audit.outcome}, with {headline.severities(audit)}."
    return render(
        "verdicts",
        standing=audit.standing,
        tone=_TONES.get(audit.standing, "bad"),
        statements=headline.statements(audit),
        table=Table([head], body),
        notes=[*headline.qualifications(audit), outcome],
    )


def costs(examples: Sequence[Cost]) -> Markup:
    """Return what the errors cost in each example or row."""
    head, *body = (
        [Cell(place, "wrap wide"), *map(Cell, cells)]
        for place, *cells in headline.cost_rows(examples)
    )
    label = f"The cost in each of {len(body)} rows" if len(body) > LONGEST_UNFOLDED else ""
    notes = headline.cost_notes(examples)
    return render("tables", tables=[Table([head], body)], notes=notes, label=label, lead="")


def comparison(audit: Audit, numbers: Numbers, link: str | None = None) -> Markup:
    """Return printed and recomputed values side by side, with a key.

    With `link`, the start of the findings' anchors, each number points to its findings.
    """
    routes = wording.routes(audit)
    rows = defaultdict[int, dict[str, Number]](dict)
    for number in numbers:
        rows[number.row][number.name] = number
    if len(rows) == 1 or link is not None:
        tables = [_by_number(audit, numbers, link)]
    else:
        tables = list(_by_row(list(rows.values()), routes))
    used = {number.by(route).verdict for number in numbers for route in routes}
    key = "; ".join(f"{wording.MARKS[v]} {meaning}" for v, meaning in _KEY.items() if v in used)
    is_long = link is None and sum(len(table.body) for table in tables) > LONGEST_UNFOLDED
    inputs = describe(numbers[0].inputs) if len(rows) == 1 else ""
    return render(
        "tables",
        tables=tables,
        lead=inputs and f"With {inputs}:",
        notes=[f"{key}.", *wording.remarks(audit, numbers)],
        label=_label(numbers, routes) if is_long else "",
    )


def _label(numbers: Numbers, routes: Sequence[Route]) -> str:
    """Sum up a table that is folded. Like the scoreboard, it counts only results."""
    label, results = f"{numbers[0].where}, number by number", numbers.results()
    if not results:
        return label
    holding = {route: [n for n in results if n.by(route).holds] for route in routes}
    parts = [f"{len(holding['exact']):,} exact"]
    if "equations" in holding:
        ours = sum(bool(n.by_equations.rests_on) for n in holding["equations"])
        split = f" ({ours:,} under what we rebuilt or fitted)" * bool(ours)
        parts.insert(0, f"{len(holding['equations']):,} reproduced{split}")
    return f"{label}: {wording.counted(len(results), 'result')}, {', '.join(parts)}"


def finding_card(finding: Finding, anchor: str, position: int | None = None) -> Markup:
    """Return a finding with its evidence, under an anchor."""

    def text(words: str) -> str:
        return typeset(words) if finding.typeset else words

    about = [f"Finding {position}"] * (position is not None)
    about += [finding.severity.capitalize(), wording.subject(finding, True), text(finding.where)]
    if finding.effect is not None and finding.severity != "remark":
        about.append(f"effect {percent(finding.effect)}" if finding.effect else "no effect")
    if finding.explains:
        about.append(f"bears on {wording.counted(len(finding.explains), 'printed number')}")
    evidence = [
        [Cell(text(label), "wrap"), Cell(text(value), "right" if len(value) < 25 else "wrap")]
        for label, value in wording.evidence(finding)
    ]
    return render(
        "finding",
        anchor=anchor,
        tone=_TONES[finding.severity],
        is_major=finding.severity == "major",
        consequence=text(finding.consequence),
        summary=text(finding.summary),
        about=about,
        evidence=Table([], evidence),
    )


def _by_number(audit: Audit, numbers: Numbers, link: str | None) -> Table:
    """Return a table with a line for each number."""
    routes = wording.routes(audit)
    has_inputs = len({n.row for n in numbers}) > 1 and any(number.inputs for number in numbers)
    has_links = link is not None and any(number.findings for number in numbers)
    positions = {finding.id: at for at, finding in enumerate(audit.findings, 1)}
    head = [Cell(label, "left") for label in ["inputs"] * has_inputs + ["result"]]
    head += map(Cell, ("printed", "interval", *(wording.HEADINGS[route] for route in routes)))
    head += [Cell("findings", "left")] * has_links
    body, previous = [], None
    for number in numbers:
        inputs = "" if number.row == previous else _unbroken(number.inputs) or "base"
        previous = number.row
        line = [Cell(inputs, "wrap")] * has_inputs + [Cell(number.name, "left")]
        line += [Cell(wording.printed(number)), Cell(wording.half_width(number.printed))]
        line += [_checked(number, route) for route in routes]
        if has_links:
            links = [(f"{link}{id}", positions[id]) for id in number.findings]
            line.append(Cell(render("links", links=links), "wrap"))
        body.append(line)
    return Table([head], body)


def _unbroken(inputs: Mapping[str, float]) -> str:
    """Return a row's inputs, which break between one and the next but not within one."""
    return describe(inputs).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


def _by_row(rows: Sequence[dict[str, Number]], routes: Sequence[Route]) -> Iterator[Table]:
    """Yield tables with a line for each row, and as many results across as fit."""
    inputs = [next(iter(row.values())).inputs for row in rows]
    shared = {k: v for k, v in inputs[0].items() if all(each.get(k) == v for each in inputs)}
    labels = [describe({k: v for k, v in each.items() if k not in shared}) for each in inputs]
    label_looks = "left" if max(map(len, labels)) < 20 else "wrap wide"
    columns = {
        name: _Columns([row.get(name) for row in rows], routes)
        for name in dict.fromkeys(name for row in rows for name in row)
    }
    panels: list[list[_Columns]] = [[]]
    for column in columns.values():
        taken = min(max(map(len, labels)), 20) + sum(other.width for other in panels[-1])
        if panels[-1] and taken + column.width > WIDTH:
            panels.append([])
        panels[-1].append(column)
    corner = Cell(describe(shared) or "inputs", "left", attributes={"rowspan": 2})
    headings = [Cell("printed", "right rule"), *(Cell(wording.HEADINGS[r]) for r in routes)]
    for panel in panels:
        body = [
            [Cell(label or "base", label_looks), *(cell for c in panel for cell in c.lines[at])]
            for at, label in enumerate(labels)
        ]
        yield Table([[corner, *(column.title for column in panel)], headings * len(panel)], body)


class _Columns:
    """The cells of one result. The interval is in the title if all rows share it."""

    def __init__(self, numbers: Sequence[Number | None], routes: Sequence[Route]) -> None:
        present = [number for number in numbers if number]
        intervals = {wording.half_width(number.printed) for number in present}
        shared = min(intervals) if len(intervals) == 1 else ""
        self.title = Cell(present[0].name, "centre rule", shared, {"colspan": 1 + len(routes)})

        def line(number: Number | None) -> list[Cell]:
            if number is None:
                return [Cell("", "right rule"), *[Cell("")] * len(routes)]
            interval = "" if shared else wording.half_width(number.printed)
            printed = Cell(wording.printed(number), "right rule", interval)
            return [printed, *(_checked(number, route) for route in routes)]

        self.lines = [line(number) for number in numbers]
        self.width = max(7, *(len(number.printed.text) for number in present)) + 2
        self.width += 0 if shared else max(map(len, intervals))
        for route in routes:
            values = (len(_checked(number, route).content) for number in present)
            self.width += max(len(wording.HEADINGS[route]), *values) + 2


def _checked(number: Number, route: Route) -> Cell:
    verdict = number.by(route).verdict
    value = wording.recomputed(number, route) + wording.ours_mark(number, route)
    content = f"{value} {wording.MARKS[verdict]}".strip()
    return Cell(content, f"right {verdict}", attributes={"title": verdict})

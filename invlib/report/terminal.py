"""An audit as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from invlib.audit import Audit, Cost, Finding, Numbers, Study
from invlib.audit.numbers import ROUTES, describe
from invlib.audit.rows import PrintedTable
from invlib.files import printable
from invlib.report import headline, printed_tables, wording

WIDTH = 100


def report(audit: Audit) -> str:
    """Return what the errors cost, every number with its verdicts, the findings and the counts."""
    name = printable(audit.study.name)
    lines = [name, "=" * len(name)]
    if audit.study.title != audit.study.name:
        lines += _wrap(audit.study.title)
    lines += ["", *cost(audit)]
    for where, numbers in wording.by_place(audit.numbers).items():
        lines += ["", printable(where), *comparison(audit, numbers)]
        for table in audit.study.tables:
            lines += _table_notes(table) if table.where == where else ()
    if audit.findings:
        lines += ["", "Findings"]
    for finding in audit.findings:
        lines += ["", *explanation(finding)]
    return "\n".join([*lines, "", *counts(audit)])


def tables(study: Study) -> str:
    """Return each table of a study as it was understood: a line for each case."""
    lines = []
    for table in study.tables:
        head, *body = printed_tables.understood(study, table)
        title = f"{study.name}, {table.where}: {table.file.name} is read as"
        lines += [*_wrap(title), *_columns([head, *body], "<" + ">" * (len(head) - 1))]
        lines += [*_table_notes(table), ""]
    return "\n".join(lines) or f"{printable(study.name)} has no table file.\n"


def _table_notes(table: PrintedTable) -> list[str]:
    return [line for note in printed_tables.notes(table) for line in _wrap(note, 2, hanging=2)]


def finding_report(audit: Audit, finding: Finding) -> str:
    """Return one finding, and the numbers that it explains."""
    lines = [printable(audit.study.name), "", *explanation(finding)]
    for where, numbers in wording.by_place(finding.explains).items():
        lines += ["", printable(where), *comparison(audit, numbers)]
    return "\n".join(lines)


def cost(audit: Audit) -> list[str]:
    """Return the study's standing, what its errors cost, and any warnings."""
    statements = (" ".join(statement) for statement in headline.statements(audit))
    lines = [line for statement in statements for line in _wrap(statement, 2, hanging=2)]
    return [f"{audit.standing.capitalize()}.", *lines]


def costs(examples: Sequence[Cost]) -> list[str]:
    """Return a line for each example or row, with what its errors cost."""
    head, *rows = headline.cost_rows(examples)
    lines = list(_columns([head, *rows], "<>>>>>"))
    return lines + [line for note in headline.cost_notes(examples) for line in _wrap(note, 2)]


def counts(audit: Audit) -> list[str]:
    """Return the count of results by verdict."""
    results = audit.numbers.results()
    tallies = {route: wording.tally(results, route) or "none" for route in ROUTES}
    if not audit.study.has_equations:
        tallies["equations"] = "undefined: the study has no [equations]"
    return [
        *_wrap(
            f"{audit.study.name}: {audit.standing}; {wording.counted(len(results), 'result')}; "
            f"{headline.severities(audit)}; replication {audit.outcome}"
        ),
        *_columns([[wording.QUESTIONS[route], tallies[route]] for route in ROUTES], "<<"),
        *(line for note in headline.qualifications(audit) for line in _wrap(note, 2, hanging=2)),
    ]


def summary(audits: Sequence[Audit]) -> str:
    """Return a line for each study on what its errors cost, and one on its counts."""
    shares = [["study", "standing", "policy loses", "objective off by"]]
    columns = ("study", *headline.COUNT_COLUMNS, *headline.ERROR_COLUMNS)
    headings = [textwrap.wrap(column.lower(), 11)[::-1] for column in columns]
    scores = [list(line) for line in zip_longest(*headings, fillvalue="")][::-1]
    notes = []
    for audit in audits:
        name, runnable = audit.study.name, headline.runnable(audit.costs)
        loss, error = headline.sizes(audit)
        shares.append([name, audit.standing, loss, error])
        scores.append([name, *headline.count_cells(audit), *headline.error_cells(audit)])
        if proviso := headline.proviso(audit):
            notes += _wrap(f"The policy of {name} loses {loss}{proviso}.", 2, hanging=2)
        if runnable != "Yes.":
            notes += _wrap(f"Can {name} be run? {runnable}", 2, hanging=2)
    if any(map(headline.our_inputs, audits)):
        notes.append(f"  {headline.OUR_INPUTS}")
    counted = _columns(scores, "<" + ">" * (len(columns) - 1))
    return "\n".join(["Summary", *_columns(shares, "<<>>"), *notes, "", *counted])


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
        row = [inputs, number.name, wording.printed(number), wording.half_width(number.printed)]
        for route in routes:
            verdict = number.by(route).verdict + wording.ours_mark(number, route)
            row += [wording.recomputed(number, route), verdict]
        rows.append([*row, _pointers(number.findings)])
    lines = []
    for at, line in enumerate(_columns(rows, "<<><" + "><" * len(routes) + "<")):
        lines += [*_wrap(long_inputs.get(at, ""), 2), line]
    return lines + [line for remark in wording.remarks(audit, numbers) for line in _wrap(remark, 2)]


def explanation(finding: Finding) -> list[str]:
    """Return a finding with its evidence."""
    finding = finding.as_text()
    about = f"{finding.severity}: {wording.subject(finding)}, at {finding.where}"
    return [
        *_wrap(f"[{finding.id}] {about}", 2),
        *_wrap(finding.consequence, 4),
        *_wrap(finding.summary, 4),
        *(line for pair in wording.evidence(finding) for line in _wrap(": ".join(pair), 6)),
    ]


def _pointers(ids: Sequence[str]) -> str:
    return ", ".join(ids) if len(ids) <= 2 else f"{ids[0]} and {len(ids) - 1} more"


def _wrap(text: str, indent: int = 0, hanging: int = 0) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=margin,
        subsequent_indent=margin + " " * hanging,
        break_on_hyphens=False,
    )


def _columns(rows: Sequence[Sequence[str]], alignments: str) -> Iterator[str]:
    """Yield aligned lines, leaving out columns that are empty."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        layout = zip(row, alignments, widths, strict=True)
        yield "".join(f"  {cell:{side}{width}}" for cell, side, width in layout if width).rstrip()

"""The parts of the book and the README that come from checking the papers.

Run ``python -m tools.audits`` to bring the README's scoreboard up to date.
"""

import re
from collections import Counter
from functools import cache
from pathlib import Path

import pandas as pd

from invlib import papers
from invlib.audit import Audit, Finding
from invlib.audit.findings import KINDS
from invlib.files import write_atomically, write_csv
from invlib.report import headline, wording
from invlib.report.audits import cost_board, count_board, error_board, literal
from invlib.report.page import markdown_table
from invlib.report.spreadsheet import FINDING_COLUMNS, finding_record

README = Path(__file__).parent.parent / "README.md"
_PAGE = "../notebooks/{}.ipynb"
_BETWEEN_MARKERS = re.compile(r"(?<=<!-- scoreboard -->).*?(?=<!-- /scoreboard -->)", re.DOTALL)


@cache
def audits() -> list[Audit]:
    """Return the audit of each paper, from the one whose errors cost least."""

    def standing(audit: Audit) -> tuple[bool, float]:
        sizes = [size for size in (audit.policy_loss, audit.objective_error) if size is not None]
        return any(cost.obstacle for cost in audit.costs), max(sizes, default=float("inf"))

    return sorted((papers.load(name).check() for name in papers.names()), key=standing)


def sentences() -> str:
    """Return each paper's standing, and its plain sentence."""
    return "\n".join(
        f"- [{audit.study.name}]({_PAGE.format(audit.study.name)}){_byline(audit)}: "
        f"**{audit.standing}.** {literal(str(audit.study.paper.get('plain', '')))}"
        for audit in audits()
    )


def costs() -> str:
    """Return the table of what each paper's errors cost."""
    return cost_board(audits(), _PAGE)


def counts() -> str:
    """Return the table of results that hold, and its totals."""
    return f"{count_board(audits(), _PAGE)}\n\n{_totals()}"


def errors() -> str:
    """Return the table of major and minor errors."""
    return error_board(audits(), _PAGE)


def _totals() -> str:
    scores = [headline.Score.of(audit) for audit in audits()]
    results, as_printed, under_ours, exact, apart = (
        sum(getattr(score, name) or 0 for score in scores)
        for name in ("results", "as_printed", "under_ours", "exact", "apart")
    )
    return (
        f"Of {results} results, {as_printed} reproduce from the equations as printed, and "
        f"{under_ours} more under equations or inputs that we rebuilt or fitted, which is weaker "
        f"evidence. {exact} are exact. Another {apart} printed numbers only restate inputs or "
        "repeat a result: we check them, but do not count them as results."
    )


def ours() -> str:
    """Return the equations and inputs that we rebuilt or fitted, paper by paper."""
    rows = [
        (audit.study.name, ", ".join(f"`{name}`" for name in names), literal(why))
        for audit in audits()
        for why, names in wording.by_reason(audit.study, audit.study.ours).items()
    ]
    return markdown_table(pd.DataFrame(rows, columns=["Paper", "Equation or input", "Ours, as"]))


def kinds() -> str:
    """Return the kinds of finding, and how often each is an error or a remark in the book."""
    found = Counter((f.kind, f.severity == "remark") for audit in audits() for f in audit.findings)
    rows = [
        (f"`{kind}`", meaning, found[kind, False], found[kind, True])
        for kind, meaning in KINDS.items()
    ]
    return markdown_table(pd.DataFrame(rows, columns=["Kind", "Meaning", "Errors", "Remarks"]))


def errata() -> str:
    """Return every finding that is an error, paper by paper."""
    sections = []
    for audit in audits():
        paper, found = audit.study.paper, _errors(audit)
        name = f"*{literal(audit.study.title)}*"
        if "title" not in paper:
            name = f"Our copy has no title. Our description: {literal(paper['description'])}"
        sections += [
            f"## {audit.study.name}",
            f"{name}{_byline(audit)}. Standing: **{audit.standing}**.",
            *(f"{at}. {_erratum(audit, finding)}" for at, finding in enumerate(found, 1)),
        ]
    return "\n\n".join(sections)


def write_errata(path: Path) -> None:
    """Write every finding that is an error as a row of a CSV file."""
    columns = ["study", "where", *FINDING_COLUMNS, "numbers", "page"]
    records = (
        finding_record(finding)
        | {"study": audit.study.name, "numbers": len(finding.explains)}
        | {"page": f"notebooks/{audit.study.name}.html#finding-{finding.id}"}
        for audit in audits()
        for finding in _errors(audit)
    )
    write_csv(path, columns, ([record.get(column) for column in columns] for record in records))


def readme() -> str:
    """Return the README with its scoreboard up to date."""
    board = f"{cost_board(audits(), 'notebooks/{}.ipynb')}\n\n{_totals()}"
    text, found = _BETWEEN_MARKERS.subn(lambda _: f"\n{board}\n", README.read_text("utf-8"))
    if found != 1:
        raise SystemExit("README.md needs one <!-- scoreboard --> and one <!-- /scoreboard -->.")
    return text


def _errors(audit: Audit) -> list[Finding]:
    return [finding for finding in audit.findings if finding.severity != "remark"]


def _byline(audit: Audit) -> str:
    paper = audit.study.paper
    known = ", ".join(str(paper[key]) for key in ("authors", "year") if key in paper)
    return known and f" ({literal(known)})"


def _markdown(text: str) -> str:
    """Return a paper's finding with its formulas kept, and the rest as text."""
    pieces = re.split(r"(\$[^$]+\$)", text)
    return "".join(piece if at % 2 else literal(piece) for at, piece in enumerate(pieces))


def _erratum(audit: Audit, finding: Finding) -> str:
    about = [finding.severity.capitalize(), wording.kind_name(finding), finding.where]
    evidence = f"{_PAGE.format(audit.study.name)}#finding-{finding.id}"
    return (
        f"**{_markdown(finding.consequence)}** {_markdown(finding.summary)}<br>"
        f"<small>{_markdown(' · '.join(about))} · [Evidence]({evidence})</small>"
    )


if __name__ == "__main__":
    write_atomically(README, readme())

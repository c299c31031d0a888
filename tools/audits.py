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
from invlib.report import wording
from invlib.report.audits import cost_board as scoreboard_markdown
from invlib.report.audits import literal
from invlib.report.page import markdown_table
from invlib.report.spreadsheet import FINDING_COLUMNS, finding_record

README = Path(__file__).parent.parent / "README.md"
_BETWEEN_MARKERS = re.compile(r"(?<=<!-- scoreboard -->).*?(?=<!-- /scoreboard -->)", re.DOTALL)


@cache
def audits() -> list[Audit]:
    """Return the audit of each paper, from the one whose numbers hold best."""

    def standing(audit: Audit) -> tuple[float, ...]:
        numbers = audit.numbers
        right = sum(number.by_exact.holds for number in numbers)
        reproduced = sum(number.by_equations.holds for number in numbers)
        return -reproduced / len(numbers), -right / len(numbers)

    return sorted((papers.load(name).check() for name in papers.names()), key=standing)


def scoreboard() -> str:
    """Return the scoreboard of the introduction, and its totals."""
    numbers = [number for audit in audits() for number in audit.numbers]
    reproduced = sum(number.by_equations.holds for number in numbers)
    right = sum(number.by_exact.holds for number in numbers)
    return (
        f"{scoreboard_markdown(audits(), '../notebooks/{}.ipynb')}\n\n"
        f"Of the {len(numbers)} numbers that these papers print, {reproduced} follow from the "
        f"paper's own equations, and {right} from its stated assumptions."
    )


def leading_findings() -> str:
    """Return each paper's citation and its most consequential finding."""
    return "\n".join(
        f"- **[{audit.study.name}](../notebooks/{audit.study.name}.ipynb)**"
        f"{_byline(audit)}. {literal(audit.findings[0].summary)}"
        for audit in audits()
        if audit.findings
    )


def kinds() -> str:
    """Return the kinds of finding, and how often each occurs in the book."""
    counts = Counter(finding.kind for audit in audits() for finding in audit.findings)
    rows = [(f"`{kind}`", meaning, counts[kind]) for kind, meaning in KINDS.items()]
    return markdown_table(pd.DataFrame(rows, columns=["Kind", "Meaning", "In this book"]))


def errata() -> str:
    """Return every finding, paper by paper."""
    sections = []
    for audit in audits():
        sections += [
            f"## {audit.study.name}",
            f"*{literal(audit.study.title)}*{_byline(audit)}",
            *(f"{at}. {_erratum(audit, finding)}" for at, finding in enumerate(audit.findings, 1)),
        ]
    return "\n\n".join(sections)


def write_errata(path: Path) -> None:
    """Write every finding as a row of a CSV file."""
    columns = ["study", "where", *FINDING_COLUMNS, "numbers", "page"]
    records = (
        finding_record(finding)
        | {"study": audit.study.name, "numbers": len(finding.explains)}
        | {"page": f"notebooks/{audit.study.name}.html#finding-{finding.id}"}
        for audit in audits()
        for finding in audit.findings
    )
    write_csv(path, columns, ([record.get(column) for column in columns] for record in records))


def readme() -> str:
    """Return the README with its scoreboard up to date."""
    board = scoreboard_markdown(audits(), "notebooks/{}.ipynb")
    text, found = _BETWEEN_MARKERS.subn(lambda _: f"\n{board}\n", README.read_text("utf-8"))
    if found != 1:
        raise SystemExit("README.md needs one <!-- scoreboard --> and one <!-- /scoreboard -->.")
    return text


def _byline(audit: Audit) -> str:
    paper = audit.study.paper
    known = ", ".join(str(paper[key]) for key in ("authors", "year") if key in paper)
    return known and f" ({literal(known)})"


def _erratum(audit: Audit, finding: Finding) -> str:
    about = [f"**{literal(finding.where)}**", f"`{finding.kind}`"]
    if finding.explains:
        about.append(wording.counted(len(finding.explains), "printed number"))
    evidence = f"../notebooks/{audit.study.name}.ipynb#finding-{finding.id}"
    return f"{' · '.join(about)}<br>{literal(finding.summary)} [Evidence]({evidence})"


if __name__ == "__main__":
    write_atomically(README, readme())

"""What a notebook shows of an audit."""

import re
from collections.abc import Collection, Iterable, Sequence

from markupsafe import Markup

from invlib.audit import Audit, Numbers
from invlib.audit.findings import SEVERITIES
from invlib.errors import InputError, suggest
from invlib.files import printable
from invlib.report import headline, markup, terminal, wording
from invlib.report.page import markdown_row, publish
from invlib.report.templating import render


def verdicts(audit: Audit) -> None:
    """Display what the study's errors cost, any warnings, and the count of results by verdict.

    >>> from invlib import papers
    >>> verdicts(papers.load("linear-decay-epq").check())  # doctest: +ELLIPSIS
    Slightly off.
      Following the printed cycle loses 0.078%, with the order and production time put right...
      The printed cost is off by 1.3%. ...
      Is it exact? (by assumptions)      10 differs...
    """
    _display(markup.verdict_counts(audit), [*terminal.cost(audit), *terminal.counts(audit)])


def costs(audit: Audit, where: str | None = None) -> None:
    """Display what the errors cost in each example and row, or in those printed at one place.

    >>> from invlib import papers
    >>> costs(papers.load("linear-decay-epq").check())  # doctest: +ELLIPSIS
                         policy loses  objective off by  printed  exact there  exact optimum
      Numerical example        0.078%              1.3%  3,589.7      3,635.8        3,632.9
    ...
    """
    if where is not None:
        _printed_at(audit, where)
    examples = [cost for cost in audit.costs if where in (None, cost.where)]
    _display(markup.costs(examples), terminal.costs(examples))


def side_by_side(audit: Audit, where: str, names: Collection[str] | None = None) -> None:
    """Display one example or table: printed, by the paper's equations and exact.

    Args:
        audit: What `Study.check` gave.
        where: The place in the paper, as the study file names it.
        names: The results to show. By default, all.

    >>> from invlib import papers
    >>> side_by_side(papers.load("stock-dependent-demand").check(), "Section V")
            printed  interval  by equations             exact
      t2  1.9505941  ±5e-8        1.9505941  match  1.9505941  match
    """
    numbers = _printed_at(audit, where)
    printed = {number.name for number in numbers}
    for name in [names] if isinstance(names, str) else names or ():
        if name not in printed:
            raise InputError(f"{where} does not print {name!r}. {suggest(name, printed)}")
    numbers = numbers.select(name=names or None)
    _display(markup.comparison(audit, numbers), terminal.comparison(audit, numbers))


def finding(audit: Audit, id: str) -> None:
    """Display a finding with its evidence, under the anchor ``finding-ID``.

    >>> from invlib import papers
    >>> audit = papers.load("weibull-epq").check()
    >>> finding(audit, audit.findings[0].id)  # doctest: +ELLIPSIS
      [...] major: infeasible, at ...
    """
    found = audit.finding(id)
    _display(markup.finding_card(found, f"finding-{id}"), terminal.explanation(found))


def findings(audit: Audit, severity: str | None = None) -> None:
    """Display the findings of one severity, or all of them, as `finding` does.

    >>> from invlib import papers
    >>> findings(papers.load("stock-dependent-demand").check(), "remark")  # doctest: +ELLIPSIS
      [...] remark: ...
    """
    if severity is not None and severity not in SEVERITIES:
        raise InputError(f"{severity!r} is not a severity. {suggest(severity, SEVERITIES)}")
    for found in audit.findings:
        if severity in (None, found.severity):
            finding(audit, found.id)


def scoreboard(audits: Iterable[Audit]) -> None:
    """Display what each study's errors cost, and then how many of its results hold.

    >>> from invlib import papers
    >>> scoreboard([papers.load("linear-decay-epq").check()])  # doctest: +ELLIPSIS
    | Paper | Standing | Its policy loses | Its cost or profit is off by | Can it be run? |
    |:--|:--|:--|:--|:--|
    | linear-decay-epq | **slightly off** | 0.078%, with the order ... | 1.3% | Yes |...
    """
    studies = list(audits)
    boards = (board(studies) for board in (cost_board, count_board, error_board))
    publish({"text/markdown": "\n\n".join(boards)})


def cost_board(audits: Sequence[Audit], link: str | None = None) -> str:
    """Return the costs as Markdown. `link` is the address of a study's page, {} its name."""
    rows, notes = [], []
    for audit in audits:
        standing, loss, error, runnable = map(literal, headline.cost_cells(audit))
        answer = re.split(r"[,:] |\.$", runnable)[0]
        rows.append([_label(audit, link), f"**{standing}**", loss, error, answer])
        if runnable != f"{answer}.":
            notes.append(f"- Can {literal(audit.study.name)} be run? {runnable}")
    ours = headline.OUR_INPUTS * any(map(headline.our_inputs, audits))
    parts = (_board(headline.COST_COLUMNS, rows, "<<<<<"), ours, "\n".join(notes))
    return "\n\n".join(filter(None, parts))


def count_board(audits: Sequence[Audit], link: str | None = None) -> str:
    """Return the counts of results as Markdown."""
    rows = [[_label(audit, link), *headline.count_cells(audit)] for audit in audits]
    return _board(headline.COUNT_COLUMNS, rows, "<" + ">" * len(headline.COUNT_COLUMNS))


def error_board(audits: Sequence[Audit], link: str | None = None) -> str:
    """Return the counts of errors as Markdown."""
    rows = [[_label(audit, link), *headline.error_cells(audit)] for audit in audits]
    return _board(headline.ERROR_COLUMNS, rows, "<>>")


def _label(audit: Audit, link: str | None) -> str:
    name = audit.study.name
    return f"[{literal(name)}]({link.format(name)})" if link else literal(name)


def _board(columns: Sequence[str], rows: Sequence[Sequence[str]], sides: str) -> str:
    rules = "|".join({"<": ":--", ">": "--:"}[side] for side in sides)
    return "\n".join([markdown_row(["Paper", *columns]), f"|{rules}|", *map(markdown_row, rows)])


def literal(text: str) -> str:
    r"""Return text that stays text in Markdown.

    >>> print(literal("T* <b> costs $5"))
    T\* \<b\> costs \$5
    """
    return re.sub(r"[\\`*_{}\[\]<>$&~#!]|:(?=/)", r"\\\g<0>", printable(text))


def _printed_at(audit: Audit, where: str) -> Numbers:
    places = wording.by_place(audit.numbers)
    if where not in places:
        raise InputError(f"Nothing is printed at {where!r}. {suggest(where, places)}")
    return places[where]


def _display(html: Markup, lines: Iterable[str]) -> None:
    publish({"text/html": str(render("output", html=html)), "text/plain": "\n".join(lines)})

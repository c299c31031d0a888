"""Audits as one web page that needs no other file, no script and no network."""

from collections.abc import Sequence
from typing import Any

from invlib import __version__
from invlib.audit import Audit
from invlib.report import headline, markup, printed_tables, wording
from invlib.report.audit_figures import figures
from invlib.report.markup import Cell, Table
from invlib.report.page import picture
from invlib.report.templating import render


def page(audits: Sequence[Audit], errors: Sequence[str] = ()) -> str:
    """Return the page. `errors` are the messages for studies that could not be checked."""
    sections = [_section(audit, f"study-{at}") for at, audit in enumerate(audits, 1)]
    overview = Table(
        [[Cell(heading, "wrap") for heading in ("Study", *headline.COST_COLUMNS)]],
        [
            [Cell(render("links", links=[(section["anchor"], audit.study.name)]), "left")]
            + [Cell(cell, "wrap") for cell in headline.cost_cells(audit)]
            for audit, section in zip(audits, sections, strict=True)
        ],
    )
    values = {"sections": sections, "overview": overview, "errors": errors}
    return str(render("report", **values, markup=markup, version=__version__))


def _section(audit: Audit, anchor: str) -> dict[str, Any]:
    drawn = [(picture(figure, alt)[0]["image/png"], alt) for figure, alt in figures(audit)]
    tables = [(t.where, printed_tables.as_printed(audit, t)) for t in audit.study.tables]
    places = wording.by_place(audit.numbers)
    return {"audit": audit, "anchor": anchor, "figures": drawn, "places": places, "tables": tables}

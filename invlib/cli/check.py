"""`invlib check`: the verdicts and findings for studies, in the terminal or in files."""

from __future__ import annotations

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from invlib.cli.output import complain, print_json, refuse_to_overwrite
from invlib.errors import InputError, suggest
from invlib.files import read_text, write_atomically

if TYPE_CHECKING:
    from invlib.audit import Audit, Number, Study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "studies",
        nargs="*",
        metavar="NAME|FILE",
        help="a study file, a folder with a study.toml, or the name of one of the book's papers "
        "(default: all of those)",
    )
    parser.add_argument(
        "--finding", metavar="ID", help="show only this finding, and the numbers that it explains"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of the report")
    parser.add_argument("--csv", metavar="FILE", help="also write the report as a table")
    parser.add_argument("--html", metavar="FILE", help="also write it as a page, with figures")
    parser.add_argument(
        "--show-tables", action="store_true", help="first print each table as it was understood"
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with 1 if any number differs, or has no exact value",
    )


def run(args: argparse.Namespace) -> int:
    """Check each study. One that is bad is reported, and the others go on."""
    from invlib import papers
    from invlib.report import terminal

    if args.finding is not None and (len(args.studies) != 1 or args.csv or args.html):
        raise InputError(
            "--finding needs one study, and writes no file: invlib check NAME --finding ID"
        )
    errors: list[str] = []

    def set_aside(error: InputError) -> None:
        complain(error)
        errors.append(str(error))

    studies: dict[str, Study] = {}
    inputs: list[Path] = []
    for source in dict.fromkeys(args.studies or papers.names()):
        try:
            studies[source] = _load(source)
            inputs += studies[source].files
        except InputError as error:
            set_aside(error)
            inputs += _files_of_bad_study(source)
    refuse_to_overwrite([args.csv, args.html], inputs)

    for study in studies.values() if args.show_tables else ():
        print(terminal.tables(study), file=sys.stderr if args.json else sys.stdout, flush=True)

    uses = Counter(study.name for study in studies.values())
    audits: list[Audit] = []
    for source, study in studies.items():
        named = study if uses[study.name] == 1 else replace(study, name=source)
        try:
            audits.append(named.check(progress=True))
        except InputError as error:
            set_aside(error)
    if args.finding is not None and audits:
        return _show_finding(args, audits[0])

    try:
        if audits:
            _write(args, audits, errors)  # first, since a reader such as `head` may leave early
    finally:
        if args.json:
            print_json([audit.to_dict() for audit in audits])
        elif audits:
            summary = [terminal.summary(audits)] * (len(audits) > 1)
            # The summary leads, and is repeated where a long report leaves the screen.
            print(*summary, *map(terminal.report, audits), *summary, sep="\n\n")
            if errors:
                print(f"\nNot checked: {len(errors)} more, for the reasons given at the start.")
    if errors:
        return 2
    return _status(args, (number for audit in audits for number in audit.numbers))


def _status(args: argparse.Namespace, numbers: Iterable[Number]) -> int:
    return int(args.strict and any(n.differs or n.by_exact.value is None for n in numbers))


def _show_finding(args: argparse.Namespace, audit: Audit) -> int:
    from invlib.report import terminal

    finding = audit.finding(args.finding.removeprefix("#").removeprefix("finding-"))
    if args.json:
        numbers = [number.to_dict() for number in finding.explains]
        print_json([audit.to_dict() | {"numbers": numbers, "findings": [finding.to_dict()]}])
    else:
        print(terminal.finding_report(audit, finding))
    return _status(args, finding.explains)


def _load(source: str) -> Study:
    from invlib import papers
    from invlib.audit import Study
    from invlib.audit.study_file import study_file

    if source in papers.names() and not study_file(source).is_file():
        return papers.load(source)
    if re.fullmatch(r"[\w-]{1,200}", source) and not Path(source).exists():
        nearby = [*papers.names(), *map(str, Path().glob("*.toml"))]
        raise InputError(f"{source}: no such file or paper. {suggest(source, nearby)}")
    return Study.from_file(source)


def _files_of_bad_study(source: str) -> list[Path]:
    """Return a study file that cannot be loaded, and whatever tables it seems to name."""
    from invlib.audit.study_file import study_file

    file = study_file(source)
    try:
        text = read_text(file)
    except InputError:
        return [file]
    tables = re.findall(r"\btable *= *[\"'“]?([^\"'“”\n]{1,255})", text)
    return [file, *(file.parent / table.strip().replace("\\", "/") for table in tables)]


def _write(args: argparse.Namespace, audits: list[Audit], errors: list[str]) -> None:
    if args.csv:
        from invlib.report.spreadsheet import write_audits

        write_audits(args.csv, audits)
    if args.html:
        from invlib.report.webpage import page

        write_atomically(args.html, page(audits, errors))

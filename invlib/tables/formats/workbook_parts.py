"""What openpyxl does not give for a streamed sheet: merges, hidden rows and raised text."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string
from openpyxl.xml.functions import fromstring

_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]{1,3})([0-9]+):([A-Z]{1,3})([0-9]+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)\s([^<>]*\bhidden="(?:1|true)"[^<>]*)>')
_RAISED = re.compile(
    rb'(vertAlign val="superscript"(?:(?!</(?:\w+:)?r>).){0,500}?<(?:\w+:)?t(?: [^<>]*)?>)([^<]*)',
    re.S,
)


@dataclass(frozen=True)
class SheetParts:
    """`last_rows` and `spans` are by the row and column at which a merge starts."""

    last_rows: dict[tuple[int, int], int]
    spans: dict[tuple[int, int], int]
    hidden_rows: set[int]
    hidden_columns: list[tuple[int, int]]
    has_formulas: bool


def sheet_parts(archive: zipfile.ZipFile, title: str) -> SheetParts:
    """Read them from the XML of the sheet with this title."""
    xml = archive.read(_sheet_path(archive, title))
    last_rows, spans = {}, {}
    for left, top, right, bottom in _MERGED.findall(xml):
        first, last = (column_index_from_string(letters.decode()) for letters in (left, right))
        last_rows[int(top), first], spans[int(top), first] = int(bottom), last - first + 1
    rows, columns = set(), []
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        said = {key: int(x) for key, x in re.findall(rb'\b(r|min|max)="([0-9]+)"', attributes)}
        if tag == b"row":
            rows.add(said.get(b"r", 0))
        else:
            columns.append((said.get(b"min", 0), said.get(b"max", 0)))
    return SheetParts(last_rows, spans, rows, columns, re.search(rb"[<:]f[ >]", xml) is not None)


def with_superscripts(archive: zipfile.ZipFile) -> bytes | None:
    """Return the workbook with raised text written as ^{...}, or None if it has none.

    Otherwise 150 with a footnote mark 1 would be read as 1501.
    """
    parts = {name: archive.read(name) for name in archive.namelist()}
    raised = [n for n in parts if b'"superscript"' in parts[n] and not n.endswith("styles.xml")]
    if not raised:
        return None
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name, content in parts.items():
            copy.writestr(name, _RAISED.sub(rb"\1^{\2}", content) if name in raised else content)
    return buffer.getvalue()


def _sheet_path(archive: zipfile.ZipFile, title: str) -> str:
    """Follow the package's relationships to the workbook, and from there to a sheet."""
    book = next(path for path, link in _links(archive, "") if _is_book(link))
    sheets = fromstring(archive.read(book)).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    wanted = next(value for key, value in sheet.items() if key.endswith("}id"))
    return next(path for path, link in _links(archive, book) if link.get("Id") == wanted)


def _is_book(link: Element) -> bool:
    return link.get("Type", "").endswith("/officeDocument")


def _links(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Element]]:
    folder, name = posixpath.split(part)
    links = fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return [
        (posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"), link)
        for link in links
    ]

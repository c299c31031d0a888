"""A table file, in any layout, to rows of printed numbers. This package knows names, and no model.

Reading has three stages:

1. A file of `formats` splits bytes into a `Grid` of cells.
2. Each file of `layouts` rewrites one way of printing a table into the plain one: a header, and
   under it a row for each case.
3. `columns` and `percent` say what each plain column holds, and `cases` gathers each row.

A cell keeps its place in the file throughout, so each number is either read or reported.
"""

from invlib.tables.labels import Names
from invlib.tables.reader import read_table
from invlib.tables.reading import Options
from invlib.tables.table import Note, Place, Table, TableRow
from invlib.tables.typed import Typed, parse_number

__all__ = [
    "Names",
    "Note",
    "Options",
    "Place",
    "Table",
    "TableRow",
    "Typed",
    "parse_number",
    "read_table",
]

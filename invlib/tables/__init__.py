"""Tables and printed numbers, as people type and save them."""

from invlib.tables.reader import Table, TableRow, read_table
from invlib.tables.typed import Typed, parse_number

__all__ = ["Table", "TableRow", "Typed", "parse_number", "read_table"]

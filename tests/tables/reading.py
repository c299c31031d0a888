"""Reading a table for a made-up study, with no model behind it."""

from invlib.tables import Names, Options, read_table

STATED = {"A": 100.0, "D": 1200.0, "h": 2.0, "theta": 0.1}
ROUGH = {"T": 0.2338, "Q": 283.9, "TC": 851.8}


def table(folder, content, headings=None, **options):
    path = folder / "table.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    names = Names(STATED, ROUGH, headings)
    return read_table(path, names, Options(stated=STATED, rough=ROUGH.get, **options))


def cases(table):
    """Return each case as text, as in `A=50 T=0.17 TC%=-29`."""
    found = []
    for row in table.rows:
        inputs = {n: f"{float(x.stored):g}" for n, x in row.cells.items() if n in STATED}
        results = {n: x.text for n, x in row.cells.items() if n in ROUGH}
        results |= {f"{n}%": x.text for n, x in row.changes.items() if n in ROUGH}
        pairs = [*sorted(inputs.items()), *sorted(results.items())]
        found.append(" ".join(map("=".join, pairs)))
    return sorted(found)


def warnings(table):
    return [note.text for note in table.notes if note.warning]

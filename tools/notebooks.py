"""Execute notebooks from their .py source, and write the paired .ipynb files.

Usage: python -m tools.notebooks [FILE.py ...]

With no file, it executes every notebook. An unchanged notebook comes out byte for byte the same.
"""

import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from os import cpu_count
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from invlib.files import write_atomically
from tools import ROOT
from tools.cells import exercises, shown_code

FOLDERS = ("book", "notebooks")

# With these, `jupytext --sync` finds nothing to change in either file of a pair.
_KEPT = ("tags", "lines_to_next_cell")
_PAIRING = {
    "cell_metadata_filter": "tags,-all",
    "formats": "ipynb,py:percent",
    "notebook_metadata_filter": "-jupytext.text_representation,-jupytext.notebook_metadata_filter",
}


def sources() -> list[Path]:
    """Return the .py source of every notebook."""
    scripts = (path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.py")))
    return [
        path
        for path in scripts
        if ".ipynb_checkpoints" not in path.parts and "\n# %%" in path.read_text("utf-8")
    ]


def read_source(source: Path) -> NotebookNode:
    """Return the notebook that a .py file stands for, not yet executed."""
    notebook: NotebookNode = jupytext.read(source, fmt="py:percent")
    notebook.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        cell.metadata = {key: cell.metadata[key] for key in _KEPT if key in cell.metadata}
        if cell.cell_type == "code" and not shown_code(cell.source):
            cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")

    # JupyterLab and Colab each have their own way to fold what lies under a heading.
    solutions = [notebook.cells[exercise.solution.start] for exercise in exercises(notebook)]
    for cell in solutions:
        cell.metadata.update({"jp-MarkdownHeadingCollapsed": True, "id": cell.id})
    notebook.metadata = {
        "colab": {"collapsed_sections": [cell.id for cell in solutions]},
        "jupytext": _PAIRING,
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    return notebook


def execute(source: Path) -> None:
    """Execute one notebook and write its .ipynb. Anything written to stderr is an error."""
    notebook = read_source(source)
    metadata = dict(notebook.metadata)
    NotebookClient(
        notebook,
        timeout=300,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        resources={"metadata": {"path": str(source.parent)}},
    ).execute()
    notebook.metadata = metadata  # the kernel adds its own version
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise ValueError(f"A cell warned:\n{cell.source}\n\n{output.text}")
    write_atomically(source.with_suffix(".ipynb"), (nbformat.writes(notebook) + "\n").encode())


def _attempt(source: Path) -> bool:
    start = time.perf_counter()
    try:
        execute(source)
    except (CellExecutionError, OSError, ValueError) as error:
        print(f"{source}: {error}", file=sys.stderr)
        return False
    print(f"{source.with_suffix('.ipynb').name}: {time.perf_counter() - start:.1f} s")
    return True


def main(arguments: list[str]) -> int:
    """Execute the named notebooks, or all of them, and return the exit status."""
    chosen = [Path(name).with_suffix(".py") for name in arguments] or sources()
    with ThreadPoolExecutor(cpu_count()) as pool:
        return 0 if all(list(pool.map(_attempt, chosen))) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

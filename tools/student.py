"""Write the student edition: every notebook that has exercises, without their solutions.

It copies the committed notebooks and executes nothing. BOOK_REPOSITORY and BOOK_URL in the
environment add the cell that installs invlib on Colab, and the links to the published book.
"""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path

import nbformat

from invlib.errors import InputError
from invlib.files import write_atomically
from tools import ROOT
from tools.browser import pages
from tools.cells import exercises
from tools.standalone import for_download, for_students, repository, title

_INTRODUCTION = """\
# Student notebooks

Each notebook runs wherever `invlib` is installed, and has a cell for your answer after each
exercise. Run all of its cells before you start: the exercises use names from the text.
"""


def edition(root: Path, book: Iterable[str]) -> dict[str, bytes]:
    """Return the edition's files by name, for the pages of a book."""
    paths = {page: root / f"{page}.ipynb" for page in book}
    notebooks = {
        page: nbformat.v4.upgrade(nbformat.read(path, as_version=4))
        for page, path in paths.items()
        if path.is_file()
    }
    lessons = {page: notebook for page, notebook in notebooks.items() if exercises(notebook)}
    files, contents = {}, [_INTRODUCTION]
    for page, notebook in lessons.items():
        copy = for_download(notebook, page, repository(), os.environ.get("BOOK_URL", ""), lessons)
        name = paths[page].name
        if name in files:
            raise ValueError(f"Two notebooks are called {name}. Rename one.")
        files[name] = (nbformat.writes(for_students(copy)) + "\n").encode()
        contents.append(f"- [{title(notebook)}]({name})")
    return files | {"README.md": ("\n".join(contents) + "\n").encode()}


def write(files: dict[str, bytes], folder: Path, force: bool) -> None:
    """Write the files. Unless forced, write none if that would replace someone's work."""
    present = [name for name in files if (folder / name).exists()]
    changed = [name for name in present if (folder / name).read_bytes() != files[name]]
    if changed and not force:
        raise ValueError(
            f"{folder} holds other versions of {', '.join(changed)}. Nothing was written. "
            "Name another folder, or add --force to replace them."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_atomically(folder / name, content)


def main(arguments: list[str]) -> int:
    """Write the edition, and return the exit status."""
    parser = argparse.ArgumentParser(prog="python -m tools.student", description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the notebooks")
    parser.add_argument("--force", action="store_true", help="replace files that differ")
    options = parser.parse_args(arguments)
    try:
        files = edition(ROOT, pages())
        write(files, options.folder, options.force)
    except (InputError, OSError, ValueError) as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Wrote {len(files) - 1} notebooks without solutions to {options.folder}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""`invlib new`: a study, a table and a notebook to start from."""

import argparse
import os
import shlex
from pathlib import Path

from invlib import gallery
from invlib.errors import InputError
from invlib.files import printable

_TEMPLATES = Path(__file__).parent / "templates"
_FILES = {
    "study.toml": "the model and what the paper printed: a made-up example to edit",
    "table1.csv": "its sensitivity table",
    "notebook.ipynb": "the same check in Jupyter, with figures",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="FOLDER", nargs="?", help="where to write; nothing is overwritten"
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--from", metavar="NAME", dest="recipe", help="start from a recipe, such as trade-credit"
    )
    choice.add_argument("--list", action="store_true", help="list the recipes, and write nothing")


def run(args: argparse.Namespace) -> int:
    if args.list:
        if args.folder is not None:
            args.parser.error("--list writes nothing, so it takes no FOLDER")
        _list_recipes()
        return 0
    if args.folder is None:
        args.parser.error("give the FOLDER to write, as in: invlib new my-paper")
    folder = Path(args.folder)
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, not a folder.")
    if existing := [name for name in _FILES if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder}: this folder already has {', '.join(existing)}, so nothing was written. "
            "Choose another folder."
        )
    _write_all(folder, _from_recipe(args.recipe))
    print(f"Wrote in {printable(str(folder))}:")
    for name, purpose in _FILES.items():
        print(f"  {name:<16}{purpose}")
    study = str(folder / "study.toml")
    quoted = f'"{study}"' if os.name == "nt" else shlex.quote(study)
    print(f"Next: invlib check {printable(quoted)}")
    return 0


def _list_recipes() -> None:
    width = max(map(len, gallery.names()))
    for topic, recipes in gallery.by_topic().items():
        print(topic, *(f"  {one.name:<{width}}  {one.title}" for one in recipes), "", sep="\n")
    print("Next: invlib new FOLDER --from NAME")


def _from_recipe(name: str | None) -> dict[str, bytes]:
    """Return the files that take the place of the templates."""
    if name is None:
        return {}
    from invlib.gallery import example

    return {file: text.encode() for file, text in example.files(name).items()}


def _write_all(folder: Path, own: dict[str, bytes]) -> None:
    """Write every file or none, so that a failed run can simply be repeated."""
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _FILES:
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(own.get(name) or (_TEMPLATES / name).read_bytes())
    except BaseException as error:
        for path in written:
            path.unlink()
        if isinstance(error, OSError):
            raise InputError(f"{folder}: cannot write there: {error.strerror}.") from None
        raise

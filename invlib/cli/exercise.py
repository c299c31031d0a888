"""`invlib exercise`: a made-up paper to referee, and its answer key."""

import argparse
import os
from collections.abc import Mapping
from pathlib import Path

from invlib.errors import InputError
from invlib.files import printable

_PURPOSES = {
    "paper.md": "the paper, and the task",
    "study.toml": "its model and its numbers, as printed",
    "table1.csv": "its sensitivity table",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="where to write; nothing is overwritten")
    parser.add_argument(
        "--seed", metavar="N", type=int, required=True, help="the same N gives the same paper"
    )
    parser.add_argument(
        "--key", metavar="FILE", help="where to write the answers; FOLDER-key.md if not given"
    )


def run(args: argparse.Namespace) -> int:
    from invlib.madeup.exercise import exercise

    folder = Path(args.folder)
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, not a folder.")
    named = folder.resolve() if folder.name in ("", "..") else folder
    key = Path(args.key or named.parent / f"{named.name}-key.md")
    made = exercise(args.seed)
    files = {folder / name: text for name, text in made.files.items()}
    if key.resolve() in {path.resolve() for path in (folder, *files)}:
        raise InputError(f"--key {key}: the paper goes there. Choose another file.")
    files[key] = made.key
    if existing := [str(path) for path in files if os.path.lexists(path)]:
        raise InputError(f"{existing[0]} exists, so nothing was written. Choose another name.")
    _write_all(files)
    print(f"Wrote for the student, in {printable(str(folder))}:")
    for name in made.files:
        print(f"  {name:<16}{_PURPOSES[name]}")
    print(f"Wrote the answer key apart: {printable(str(key))}")
    return 0


def _write_all(files: Mapping[Path, str]) -> None:
    """Write every file or none, so that a failed run can simply be repeated."""
    written = []
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(text.encode())
    except BaseException:
        for path in written:
            path.unlink()
        raise

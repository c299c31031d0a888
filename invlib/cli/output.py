"""What the commands print, and the checks on the files that they are about to write."""

import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from invlib.errors import InputError
from invlib.files import PathLike, on_disk, printable


def complain(problem: object) -> None:
    """Print an error as one line on standard error."""
    print(f"invlib: error: {printable(str(problem))}", file=sys.stderr)


def warn(doubt: object) -> None:
    """Print a warning as one line on standard error."""
    print(f"invlib: warning: {printable(str(doubt))}", file=sys.stderr)


def print_json(content: object) -> None:
    """Print strict JSON in ASCII, which every console passes on unchanged."""
    print(json.dumps(content, indent=2, allow_nan=False))


def refuse_to_overwrite(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """Refuse, before any long work, outputs that would replace an input or have nowhere to go."""
    taken = {Path(os.path.realpath(on_disk(path))): "is also an input" for path in inputs}
    for output in outputs:
        if output is None:
            continue
        if not output:
            raise InputError("the name of an output file is empty.")
        path = Path(os.path.realpath(on_disk(output)))
        if path in taken:
            raise InputError(f"{output}: this file {taken[path]}. Choose another name.")
        if path.is_dir():
            raise InputError(f"{output}: this is a folder. Give the name of a file to write.")
        if not on_disk(output).parent.is_dir():
            raise InputError(f"{output}: cannot write the file: its folder does not exist.")
        taken[path] = "is given for two outputs"

"""The `invlib` command.

Each subcommand is a module with `add_arguments` and `run`. They import NumPy and the rest only
inside `run`, so that `invlib --help` answers at once.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from invlib import __version__
from invlib.cli import check, exercise, new, solve, sweep
from invlib.cli.output import complain
from invlib.errors import InputError
from invlib.files import from_system

__all__ = ["main"]

_COMMANDS = {
    "new": (new, "write a study, a table and a notebook to start from"),
    "check": (check, "check the numbers that a paper prints"),
    "solve": (solve, "find a model's optimum, or evaluate a policy"),
    "sweep": (sweep, "solve a model for every combination of some values"),
    "exercise": (exercise, "write a made-up paper with planted faults, and its answer key"),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="invlib",
        description="Solve deteriorating-inventory models exactly, "
        "and check the numbers that papers print.",
        epilog="Exit status: 0 for an answer; 1 for no optimum, an infeasible model or, "
        "with --strict, a number that fails; 2 for bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"invlib {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run, parser=command)
    return parser


def _decoded(argv: Sequence[str]) -> list[str]:
    """Read NAME=VALUE as UTF-8 where the locale could not. A file's name stays as it came."""
    return [from_system(word) if "=" in word and word[0] != "-" else word for word in argv]


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    args, extra = parser.parse_known_args(_decoded(sys.argv[1:] if argv is None else argv))
    if extra:
        problem = f"unrecognised arguments: {' '.join(extra)}"
        if "=" in "".join(extra):
            problem += ". Write each NAME=VALUE without spaces, and give each its own flag."
        getattr(args, "parser", parser).error(problem)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return 2
    return int(args.run(args))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    _prepare_streams()
    try:
        try:
            return _run(argv)
        finally:
            print(end="", flush=True)  # so that a failure to print is caught here
    except InputError as error:
        complain(error)
        return 2
    except KeyboardInterrupt:
        print("invlib: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        _discard_output()
        return 141
    except OSError as error:
        _discard_output()
        complain(f"{error.filename or 'cannot write the output'}: {error.strerror or error}.")
        return 2


def _prepare_streams() -> None:
    """Let any text be printed: on a console that has no θ, and under the C locale."""
    no_locale = sys.getfilesystemencoding() == "ascii" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if no_locale:  # the bytes of a file's name go out as they came in
                stream.reconfigure(encoding="utf-8", errors="surrogateescape")
            else:
                stream.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Stop Python from failing again when it flushes standard output on its way out."""
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())

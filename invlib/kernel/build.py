"""Compile the kernel. `setup.py` runs this file by its path, so it imports nothing of invlib."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from zlib import crc32

FOLDER = Path(__file__).parent
SUFFIX = ".dll" if sys.platform == "win32" else ".so"
# Without fused multiply-adds, arithmetic rounds as NumPy's does, on every processor.
FLAGS = ["-std=c11", "-O3", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]
ZIG_FLAGS = ["-mcpu=baseline", "-s"]  # or else Zig would build for this processor alone
_PROBE = "#include <math.h>\n_Noreturn void f(int n) { for (double x[n];;) x[0] = exp(n); }\n"


def sources() -> list[Path]:
    """Return the C files and their headers."""
    return sorted([*FOLDER.glob("*.[ch]"), *FOLDER.glob("*/*.[ch]")], key=Path.as_posix)


def library_name() -> str:
    """Return a file name that changes with the sources, so that a stale build is never loaded."""
    return f"kernel-{crc32(b''.join(path.read_bytes() for path in sources())):08x}{SUFFIX}"


def arguments(files: list[Path], target: Path) -> list[str]:
    """Return what any of the compilers is told, to make a library of some C files."""
    extra = shlex.split(os.environ.get("INVLIB_CFLAGS", ""))
    return [*FLAGS, *extra, "-shared", "-fPIC", "-o", str(target), *map(str, files), "-lm"]


def _run(command: list[str], files: list[Path], target: Path) -> subprocess.CompletedProcess[str]:
    whole = [*command, *arguments(files, target)]
    return subprocess.run(whole, capture_output=True, text=True, errors="replace")


@cache
def system_compiler() -> list[str] | None:
    """Return the command of the machine's own C compiler, if it has one that works."""
    command = shlex.split(os.environ.get("CC", "cc"))
    if sys.platform == "win32" or not command or not shutil.which(command[0]):
        return None
    # Without Apple's tools, `cc` is a stub that opens a dialogue.
    if sys.platform == "darwin" and subprocess.run(["xcode-select", "-p"], stdout=-1).returncode:
        return None
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text(_PROBE, encoding="ascii")
        return None if _run(command, [probe], probe.with_suffix(SUFFIX)).returncode else command


def build(folder: Path) -> Path:
    """Compile into a folder, in place of any earlier build, and return the library."""
    command = system_compiler()
    if command is None and find_spec("ziglang"):
        command = [sys.executable, "-m", "ziglang", "cc", *ZIG_FLAGS]
    if command is None:
        raise ImportError("invlib's kernel is not built. Install invlib with pip, which builds it.")
    target = folder / library_name()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:  # other processes may be at it too
        made = Path(scratch, target.name)
        done = _run(command, [path for path in sources() if path.suffix == ".c"], made)
        if done.returncode:
            raise ImportError(f"invlib's kernel did not compile:\n{done.stderr}")
        made.replace(target)
    for old in folder.glob(f"kernel-*{SUFFIX}"):
        if old != target and sys.platform != "win32":  # Windows locks one that is in use
            old.unlink(missing_ok=True)
    return target

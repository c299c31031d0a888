"""Compile the kernel into the package. All other settings are in pyproject.toml.

A machine with no C compiler gets Zig's as a build requirement, which pip fetches and then removes.
"""

from pathlib import Path
from runpy import run_path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

kernel = run_path(str(Path(__file__).parent / "invlib" / "kernel" / "build.py"))


class WithKernel(build_py):
    def run(self) -> None:
        super().run()
        built = Path(self.build_lib, "invlib", "kernel")
        kernel["build"](kernel["FOLDER"] if self.editable_mode else built)


class Compiled(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class ForAnyPython(bdist_wheel):
    """The kernel is loaded by ctypes, so a wheel is tied to its platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    cmdclass={"build_py": WithKernel, "bdist_wheel": ForAnyPython},
    distclass=Compiled,
    setup_requires=[] if kernel["system_compiler"]() else ["ziglang>=0.13"],
)

"""The loops of the engine and the search, in C, and the way to call them.

Python works out what is to be done, and writes it down as a `Record`. The kernel does it one policy
at a time, without the interpreter's lock. pip compiles the kernel; in a checkout, so does the first
call after a change to its sources.
"""

import ctypes
from array import array
from collections.abc import Callable, Generator
from functools import cache
from typing import Any, Self

import numpy as np

from invlib.kernel import build

_WORD = "q" if ctypes.sizeof(ctypes.c_void_p) == 8 else "i"
_TICK = ctypes.CFUNCTYPE(ctypes.c_ssize_t)
_OUT_OF_MEMORY = 2


@cache
def library() -> ctypes.CDLL:
    """Return the compiled kernel."""
    path = build.FOLDER / build.library_name()
    return ctypes.CDLL(str(path if path.exists() else build.build(build.FOLDER)))


@cache
def address_of(name: str) -> int:
    """Return the address of one of the kernel's functions, as a field of a record."""
    return ctypes.cast(library()[f"invlib_{name}"], ctypes.c_void_p).value or 0


class Record:
    """A C struct whose fields are given in order. It keeps alive all that it points to.

    A field is a whole number, a flag, None for a null pointer, another record, a contiguous array
    of floats or of `np.intp`, or a list of those. A list becomes its length and a pointer.
    """

    __slots__ = ("_held", "address")

    def __init__(self, **fields: Any) -> None:
        self._held: list[Any] = [fields]
        words = []
        for value in fields.values():
            if type(value) is list:
                words += [len(value), self._stored([_word(x) for x in value])]
            else:
                words.append(_word(value))
        self.address = self._stored(words)

    def _stored(self, words: list[int]) -> int:
        self._held.append(stored := array(_WORD, words))
        return stored.buffer_info()[0]


def _word(value: Any) -> Any:
    if type(value) is int:
        return value
    if type(value) is Record:
        return value.address
    if type(value) is np.ndarray:
        if not value.flags.c_contiguous or value.dtype not in (np.float64, np.intp):
            raise TypeError("the kernel takes only contiguous arrays of floats or of np.intp")
        return value.ctypes.data
    return int(value or 0)


class Callback:
    """A function that the kernel may call. If it raises anything, the kernel is told to stop.

    Use it in a `with`, on leaving which that is raised again.
    """

    def __init__(self, function: Callable[[], object] | None) -> None:
        self._raised: list[BaseException] = []
        next(calls := _guarded(function, self._raised))
        self._pointer = _TICK(calls.__next__)
        self.address = ctypes.c_void_p.from_buffer(self._pointer).value

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._raised:
            raise self._raised.pop()


def _guarded(function: Callable[[], object] | None, raised: list[BaseException]) -> Generator[int]:
    # Ctrl-C is raised as soon as Python runs again. A generator is then already within its `try`.
    try:
        while True:
            yield 1
            if function:
                function()
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    yield 0


def call(name: str, task: Record, on_tick: Callable[[], object] | None = None) -> None:
    """Run an ENTRY of the kernel. Long work calls `on_tick`, and stops if that raises anything."""
    with Callback(on_tick) as tick:
        status = _entry(name)(task.address, tick.address)
    if status == _OUT_OF_MEMORY:
        raise MemoryError("the solver ran out of memory")


@cache
def _entry(name: str) -> Any:
    function = library()[f"invlib_{name}"]
    function.argtypes, function.restype = (ctypes.c_void_p,) * 2, ctypes.c_ssize_t
    return function

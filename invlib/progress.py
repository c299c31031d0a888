"""A sign of life for work that takes over a second, in a terminal or a live notebook."""

import sys
from contextvars import ContextVar, Token
from time import monotonic
from typing import Any, Self

DELAY = 1.0  # seconds before anything is shown

_outermost: ContextVar["Progress | None"] = ContextVar("progress", default=None)


def _watched() -> bool:
    """Say whether a person is looking. A notebook that is run from a script takes no input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "get_parent"):
        return bool(shell.get_parent().get("content", {}).get("allow_stdin"))  # type: ignore[union-attr]
    return bool(sys.stderr and sys.stderr.isatty())


class Progress:
    """Counts work towards a total, or with none. Within another, it only keeps that one moving.

    `label` may be changed while it runs. One that is not `wanted` shows nothing, and nor do those
    within it.
    """

    def __init__(self, unit: str, total: int | None = None, wanted: bool = True) -> None:
        self.label, self.count = "", 0
        self._unit, self._total, self._wanted = unit, total, wanted
        self._bar: Any = None
        self._token: Token[Progress | None] | None = None

    def __enter__(self) -> Self:
        self._started, self._outer = monotonic(), _outermost.get()
        if self._outer is None:
            self._token = _outermost.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        if self._token:
            _outermost.reset(self._token)
        if self._bar is not None:
            self._bar.close()

    def advance(self, count: int = 0) -> None:
        """Count some work as done, and show the count if it is time to."""
        self.count += count
        if self._outer:
            self._outer.advance()
        elif self._bar is not None:
            self._bar.desc = self.label
            self._bar.update(self.count - self._bar.n)
        elif self._wanted and monotonic() - self._started > DELAY:
            self._wanted = _watched()
            self._bar = self._new_bar() if self._wanted else None

    def _new_bar(self) -> Any:
        from tqdm import tqdm

        count = "{n:,}" if self._total is None else "{n:,} of {total:,}"
        layout = f"{{desc}}{count} {self._unit} [{{elapsed}}]"
        return tqdm(
            desc=self.label,
            total=self._total,
            initial=self.count,
            miniters=0,
            leave=False,
            bar_format=layout,
        )

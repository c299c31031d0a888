"""A progress bar that keeps moving through steps whose length is not known."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any

from tqdm import tqdm

from invlib.progress import Progress

DELAY = 1.0  # seconds before anything is shown
FORMAT = "{desc}{n_fmt} of {total_fmt} rows checked [{elapsed}]"


@contextmanager
def progress_bar(rows: int, wanted: bool) -> Iterator["tqdm[Any]"]:
    """Yield a bar, which shows only if it is wanted, in a terminal, and once the work is slow."""
    hidden = None if wanted else True  # None: unless the output is a terminal
    done = Event()
    with (
        Progress("", wanted=False),
        tqdm(
            total=rows, disable=hidden, delay=DELAY, miniters=0, leave=False, bar_format=FORMAT
        ) as bar,
    ):

        def tick() -> None:
            while not done.wait(0.25):
                bar.update(0)

        clock = Thread(target=tick, daemon=True)
        if not bar.disable:
            clock.start()
        try:
            yield bar
        finally:
            done.set()
            if clock.is_alive():
                clock.join()

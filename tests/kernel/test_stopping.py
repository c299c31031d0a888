"""A long call of the kernel can be stopped, and what stopped it is raised in Python."""

import signal
import threading
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from invlib import Model, kernel
from invlib.model.choices import problem_of
from invlib.model.rows import Rows
from invlib.search import optimise

ROWS = 5000
MODEL = Model(
    parameters={"A": 100}, demand=100, deterioration="0.1*t", ordering_cost="A", holding_cost=1
)


class Search:
    """Many rows, which the kernel searches in one call."""

    def __init__(self, size=ROWS):
        given = {"A": np.linspace(100, 200, size)}
        self.rows = Rows(MODEL._definition, given, size, lambda _: None)

    def run(self, on_tick):
        with np.errstate(all="ignore"):
            return optimise(replace(problem_of(self.rows, None), on_tick=on_tick), False)

    @property
    def policies(self):
        return self.rows.tally.counts[1]


@pytest.fixture(scope="module")
def all_policies():
    search, ticks = Search(), []
    search.run(lambda: ticks.append(search.policies))
    assert len(set(ticks)) > 5
    return search.policies


@pytest.mark.parametrize("error", [ValueError("stop"), KeyboardInterrupt(), StopIteration()])
def test_what_a_tick_raises_stops_the_call(error, all_policies):
    search, ticks = Search(), []

    def on_tick():
        ticks.append(search.policies)
        if len(ticks) == 2:
            raise error

    with pytest.raises(type(error)) as raised:
        search.run(on_tick)
    assert raised.value is error
    assert len(ticks) == 2
    assert search.policies == ticks[-1] < all_policies / 2
    assert Search(1).run(None).loss[0] == approx(MODEL.solve().objective, rel=1e-12)


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("on_tick", [None, lambda: None], ids=["silent", "ticking"])
def test_ctrl_c_stops_the_call(on_tick, all_policies):
    """The signal is sent once the kernel is at work, which it does without the interpreter."""
    search, over = Search(40 * ROWS), threading.Event()

    def press():
        while not over.wait(0.001):
            if search.policies:
                return signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    presser = threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            search.run(on_tick)
    finally:
        over.set()
        presser.join()
        signal.signal(signal.SIGINT, before)
    assert 0 < search.policies < 20 * all_policies


@pytest.mark.parametrize("array", [np.zeros(4)[::2], np.zeros(2, dtype=np.float32)])
def test_an_array_that_the_kernel_would_misread_is_refused(array):
    with pytest.raises(TypeError, match="only contiguous arrays of floats"):
        kernel.Record(values=array)

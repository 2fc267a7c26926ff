"""Waiting for the baseline when the time limit has passed."""

from concurrent.futures import Future
from threading import Timer

from scxl.planning.side_solve import wait_off_the_clock
from scxl.solve.clock import Clock


def test_a_baseline_is_awaited_past_the_limit():
    coming = Future()
    Timer(0.05, coming.set_result, [None]).start()
    wait_off_the_clock(coming, Clock(0))
    assert coming.done()


def test_stop_ends_the_wait():
    coming, clock = Future(), Clock(0)
    Timer(0.05, clock.stop).start()
    wait_off_the_clock(coming, clock)
    assert clock.stopped and not coming.done()

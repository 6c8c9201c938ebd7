import time

import pytest
from PySide6.QtCore import QObject

from gui.self_test import wait_for
from gui.widgets import turns as module
from gui.widgets.turns import Turns
from tests.benchmarks.stalls import stalls_of


class Counter(QObject):
    def __init__(self):
        super().__init__()
        self.taken = []
        self.turns = Turns(self.count, self)

    def count(self):
        for step in range(3):
            self.taken.append(step)
            yield

    def wait(self):
        while self.turns.pending:
            wait_for(0.002)


@pytest.fixture
def counter(qapp, monkeypatch):
    monkeypatch.setattr(module, "_TURN_SECONDS", -1)  # one step a turn
    return Counter()


def test_requests_are_gathered_and_served_later(counter):
    counter.turns.begin()
    counter.turns.begin()
    assert counter.taken == []
    counter.wait()
    assert counter.taken == [0, 1, 2]


def test_a_request_between_two_turns_starts_afresh(counter):
    counter.turns._take_turn()
    counter.turns.begin()
    counter.wait()
    assert counter.taken == [0, 0, 1, 2]


def test_doing_all_at_once_leaves_nothing_for_later(counter):
    counter.turns._take_turn()
    counter.turns.do_at_once()
    assert counter.taken == [0, 0, 1, 2]
    assert not counter.turns.pending


def test_the_benchmark_counts_the_whole_of_a_stall(qapp):
    def act():
        wait_for(0.01)
        time.sleep(0.03)

    stalls = stalls_of(act)
    assert 29 <= stalls.longest_ms <= 1000 * stalls.seconds

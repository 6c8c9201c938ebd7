import pytest

from models.core.progress import SILENT, Cancelled, Progress
from models.maths.numerics.chunks import seeded_chunks


def draw(rng, size):
    return rng.random(size).tolist()


def test_the_thread_count_does_not_change_the_draws():
    one, five = (list(seeded_chunks(draw, 103, 10, 7, SILENT, threads)) for threads in (1, 5))
    assert one == five and [len(chunk) for chunk in one] == [10] * 10 + [3]
    assert len({value for chunk in one for value in chunk}) == 103


def test_cancelling_stops_the_work():
    done = []
    with pytest.raises(Cancelled):
        list(seeded_chunks(lambda *_: done.append(1), 10**6, 1, 0, Progress(is_cancelled=lambda: len(done) > 5), 2))
    assert len(done) < 20

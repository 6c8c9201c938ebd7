import copy
import gc
import weakref

import numpy as np
import pytest

from models.core.cache import NO_CACHE, Cache, cached
from models.core.claims import Claims, of_the_claims

QUARTER = 1 << 17  # floats: with a margin, over the size of a large entry
computed = []


@cached
def zeros(name, count=QUARTER + 1, *, cache=NO_CACHE, progress=None):
    computed.append(name)
    return np.zeros(count)


@cached
def total(claims, cache=NO_CACHE):
    return float(claims.amounts.sum())


def computed_of(names, cache, count=QUARTER + 1):
    computed.clear()
    for name in names:
        zeros(name, count, cache=cache)
    return "".join(computed)


def test_every_argument_is_part_of_the_key_however_it_is_passed():
    cache = Cache()
    first = zeros("a", cache=cache)
    assert zeros(name="a", count=QUARTER + 1, cache=cache, progress=print) is first
    assert zeros("b", cache=cache) is not first and len(zeros("a", 3, cache=cache)) == 3
    assert zeros("a") is not first and zeros("a", cache=Cache()) is not first


def test_what_could_hide_an_argument_is_refused():
    hidden = 2
    with pytest.raises(TypeError, match="top of its module"):
        cached(lambda x, cache: x * hidden)
    with pytest.raises(TypeError, match="unhashable"):
        zeros(["a"], cache=Cache())
    with pytest.raises(TypeError, match="more than the claims"):
        of_the_claims(lambda claims, threshold: threshold)


def test_the_cache_is_bounded_and_drops_the_large_results_least_recently_used():
    cache = Cache(int(3.5 * 8 * QUARTER))
    assert computed_of("s", cache, 10) == "s"
    assert [computed_of(names, cache) for names in ("abc", "cba", "x", "abx", "c")] == ["abc", "", "x", "", "c"]
    assert cache.size <= 3.5 * 8 * QUARTER and computed_of("s", cache, 10) == ""


def test_the_arguments_that_it_keeps_alive_count_but_for_the_largest():
    cache, kept = Cache(1 << 20), []
    for _ in range(5):
        claims = Claims(np.ones(2 * QUARTER))
        kept.append(weakref.ref(claims))
        assert total(claims, cache) == 2 * QUARTER
    assert [reference() is not None for reference in kept] == [False] * 4 + [True] and len(cache) == 1


def test_a_closed_cache_lets_all_go_and_a_copy_starts_empty():
    cache = Cache()
    kept = weakref.ref(zeros("a", cache=cache))
    assert kept() is not None and len(copy.deepcopy(cache)) == 0
    cache.close()
    gc.collect()
    assert kept() is None and computed_of("aa", cache) == "aa" and cache.size == 0

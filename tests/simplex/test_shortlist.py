"""The shortlist against a look at every merit."""

import numpy as np
import pytest

MERITS = {
    "distinct": lambda rng, count: rng.exponential(size=count),
    "tied": lambda rng, count: rng.integers(0, 3, count),
    "mostly zero": lambda rng, count: rng.random(count) * (rng.random(count) < 0.05),
    "tiny": lambda rng, count: 1e-200 * rng.random(count),
}


@pytest.mark.parametrize("size", [1, 20, 2000])
@pytest.mark.parametrize("draw", MERITS.values(), ids=MERITS)
def test_the_best_listed_is_the_best_of_all(probe, draw, size):
    rng = np.random.default_rng(size)
    shortlist = probe.OpenShortlist(size)
    merit = shortlist.merit
    for turn in range(1500):
        if turn % 500 == 0:
            merit[:] = draw(rng, size)
            shortlist.forget()
        changed = rng.integers(size, size=rng.integers(4))
        merit[changed] = draw(rng, len(changed))
        shortlist.admit(changed)
        best = shortlist.best()
        if merit.any():
            assert best >= 0
            assert merit[best] == merit.max()
            merit[best] = 0
        else:
            assert best == -1


@pytest.mark.parametrize("kind", ["distinct", "tied"])
def test_the_list_is_short_and_is_refilled_until_every_item_has_come(probe, kind):
    shortlist = probe.OpenShortlist(3000)
    merit = shortlist.merit
    merit[:] = MERITS[kind](np.random.default_rng(0), 3000)
    expected = sorted(merit[merit > 0], reverse=True)
    taken, lengths = [], []
    while (best := shortlist.best()) >= 0:
        taken.append(merit[best])
        lengths.append(len(shortlist))
        merit[best] = 0
    assert taken == expected
    assert np.mean(lengths) < 100

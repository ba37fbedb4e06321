import math

import numpy as np
import pytest

from pivotry.study.reports.crossing import conclusion
from pivotry.study.reports.sections import ratio_table
from pivotry.study.statistics import Comparison, mean_ratio
from study_helpers import made_up


def compare(**times):
    return Comparison(*made_up(times))


def test_every_model_weighs_the_same():
    ratio = mean_ratio([[math.log(4)] * 9, [0.0]])
    assert ratio.value == pytest.approx(2)


def test_one_run_has_no_interval():
    ratio = mean_ratio([[math.log(0.1)]])
    assert (ratio.low, ratio.high, ratio.is_lower) == (0, math.inf, False)


@pytest.mark.parametrize(
    ("models", "seeds", "fixed"), [(1, 3, False), (1, 5, True), (4, 3, True), (8, 5, False)]
)
def test_the_interval_covers_the_truth_and_is_not_idly_wide(models, seeds, fixed):
    random = np.random.default_rng(1)
    spread = 0.0 if fixed or models == 1 else 0.2
    ratios = [
        mean_ratio(
            random.normal(0, spread, (models, 1)) + random.normal(0, 0.1, (models, seeds)), fixed
        )
        for _ in range(200)
    ]
    assert np.mean([ratio.low <= 1 <= ratio.high for ratio in ratios]) >= 0.88
    error = math.sqrt(spread**2 / models + 0.1**2 / (models * seeds))
    assert np.median([math.log(ratio.high / ratio.value) for ratio in ratios]) < 4.5 * error


def test_a_profile_counts_a_failure_as_never_solved():
    curves = compare(a=[[1], [4], [None]], b=[[2], [1], [None]], c=[[None], [3], [None]])
    assert {name: list(ratios) for name, ratios in curves.profile("seconds").items()} == {
        "a": [1, 4, math.inf],
        "b": [1, 2, math.inf],
        "c": [3, math.inf, math.inf],
    }


BASE = [[1.0, 1.1, 0.9], [2.0, 2.1, 1.9]]
HALF = [[0.5, 0.56, 0.44], [1.0, 1.04, 0.96]]
NOISY = [[0.8, 1.3, 0.8], [2.3, 1.7, 1.9]]
FAILING = [[0.1, 0.1, 0.1], [0.1, None, 0.1]]


@pytest.mark.parametrize(
    ("times", "headline"),
    [
        ({"a": BASE, "b": HALF}, "b is faster than a: it takes 0.50 times"),
        ({"a": HALF, "b": BASE}, "a is the fastest."),
        ({"a": BASE, "b": NOISY}, "No variant is clearly faster than a."),
        ({"a": [[1.0]], "b": [[0.1]]}, "No variant is clearly faster than a."),
        ({"a": BASE, "b": FAILING}, "Every other variant fails runs that a finishes."),
        ({"a": BASE, "b": FAILING, "c": HALF}, "c is faster than a"),
        ({"a": FAILING, "b": BASE}, "a fails runs that are finished by b."),
        ({"a": [[None]], "b": [[None]]}, "No run finished"),
        ({"a": [[1, None]], "b": [[None, 1]]}, "There is no winner"),
    ],
)
def test_the_headline(times, headline):
    assert conclusion(compare(**times))[0].startswith(headline)


def test_a_failure_is_never_averaged_away():
    comparison = compare(a=BASE, b=FAILING, c=HALF)
    assert "b failed 1 of 6 runs: 1 time_limit." in conclusion(comparison)
    name, failed, time, *_ = ratio_table(comparison).rows[-1]
    assert (name, failed.text, time.text[-1], time.tone) == ("b", "1 of 6", "*", "")

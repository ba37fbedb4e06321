"""Each pricing rule in the dual method, against its definition on a dense inverse."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pivotry
from random_models import disguised, medium_model, packing_model

MODELS = {
    "sparse columns": lambda: packing_model(4, 120, 300, per_column=2),
    "dense columns, solved in pairs": lambda: packing_model(4, 80, 200, per_column=12),
    "boxes that flip": lambda: medium_model(3),
}


def squared_norms(parts):
    return (parts.inverse() ** 2).sum(axis=1)


@pytest.mark.parametrize("cold", [False, True], ids=["slacks", "crash"])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_weights_are_the_squared_row_norms_of_the_inverse(open_engine, model, cold):
    parts = open_engine(model(), cold=cold, factorize_every=25)

    def compare(entering, leaving):
        assert_allclose(parts.dual_weight, squared_norms(parts), rtol=1e-6)

    parts.run("dual", 60, compare)
    assert parts.engine.iterations > 40
    assert parts.engine.counters.read()["refactor_reasons"]["pivots_disagree"] == 0


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_greatest_merit_leaves(open_engine, model):
    parts = open_engine(model())
    merits, compared = {}, []

    def compare(entering, leaving):
        if merit := merits.get(parts.phase):
            compared.append(merit[leaving] / max(merit.values()))
        assert_allclose(parts.x, parts.true_x(), atol=1e-7)
        merit = parts.excess() ** 2 / squared_norms(parts)
        merits[parts.phase] = dict(zip(parts.basic, merit, strict=True))

    parts.run("dual", 60, compare)
    assert len(compared) > 50
    assert_allclose(compared, 1, rtol=1e-6)


def test_a_choice_that_owes_itself_to_a_wrong_weight_is_made_again(open_engine):
    model = pivotry.Model([1, 1], np.eye(2), row_lower=[1, 2])

    def first_to_leave(**options):
        parts = open_engine(model, pricing={"name": "steepest-edge", **options})
        parts.dual_weight[list(parts.basic).index(2)] = 0.01
        return parts.pivots("dual")[0][1]

    assert first_to_leave() == 3
    assert first_to_leave(trusted_share=0) == 2


def test_a_wrong_weight_cannot_make_another_negative(open_engine):
    """From a given basis the weights start at 1, and the recurrence subtracts true amounts."""
    model = packing_model(0, 40, 80)
    scout = open_engine(model)
    scout.run("dual", 40)

    parts, least = open_engine(model, scout.basic), []
    parts.run("dual", 10, lambda *_: least.append(parts.dual_weight.min()))
    assert min(least) == 1e-4


def test_weights_that_the_primal_method_has_left_behind_are_dropped(open_engine):
    parts = open_engine(packing_model(0, 40, 80), factorize_every=5)
    parts.dual_weight[:] = 7
    assert parts.run("primal") == "optimal"
    assert (parts.dual_weight == 1).all()


def test_dantzig_takes_the_largest_infeasibility_and_bland_the_first(open_engine):
    for name, pick in {"dantzig": max, "bland": min}.items():
        parts, expected = open_engine(MODELS["sparse columns"](), pricing=name), {}

        def compare(entering, leaving, parts=parts, expected=expected, pick=pick):
            assert leaving == expected.get(parts.phase, leaving)
            size = dict(zip(parts.basic, abs(parts.excess()), strict=True))
            candidates = [j for j in size if size[j] > parts.tolerance]
            key = size.get if pick is max else None
            expected[parts.phase] = pick(candidates, key=key, default=None)

        parts.run("dual", 40, compare)
        assert parts.engine.iterations == 40


def test_devex_weights_are_those_of_the_method_on_a_dense_tableau(open_engine):
    parts = open_engine(disguised(packing_model(1, 60, 150, 8), 0, spread=0.5), pricing="devex")
    basic, tableau, misses, restarts = parts.basic, parts.tableau(), 0, 0
    weight, reference = np.ones(210), np.isin(np.arange(210), basic)

    def compare(entering, leaving):
        nonlocal basic, tableau, misses, restarts
        column, row = tableau[:, entering], tableau[list(basic).index(leaving)]
        exact = max(reference @ row**2, 1)
        misses += weight[leaving] > 9 * exact
        weight[basic] = np.maximum(weight[basic], (column / row[entering]) ** 2 * exact)
        weight[entering] = max(exact / row[entering] ** 2, 1)
        basic, tableau = parts.basic, parts.tableau()
        if misses > 3:
            weight[:], reference[:] = 1, np.isin(np.arange(210), basic)
            misses, restarts = 0, restarts + 1
        assert_allclose(parts.dual_weight, weight[basic], rtol=1e-6)

    parts.run("dual", 100, compare)
    assert restarts > 0


def test_steepest_edge_turns_to_devex_only_where_its_solve_is_too_dear(open_engine):
    def exact_until(**options):
        rule = {"name": "steepest-edge", **options}
        parts, exact = open_engine(packing_model(0, 100, 200), pricing=rule), []

        def compare(entering, leaving):
            exact.append(np.allclose(parts.dual_weight, squared_norms(parts), rtol=1e-6))

        assert parts.run("dual", each=compare) == "optimal"
        return [*exact, False].index(False), len(exact)

    assert exact_until() == exact_until(max_cost=0) == 2 * exact_until()[1:]
    switch, iterations = exact_until(max_cost=0.01)
    assert 50 <= switch < min(100, iterations)

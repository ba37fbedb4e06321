import warnings

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import pivotry

SMALL = {"c": [-3, -2], "A_ub": [[2, 1], [1, 1], [1, 0]], "b_ub": [10, 8, 4]}


def program(seed, rows=12, columns=15):
    rng = np.random.default_rng(seed)
    matrix, x = rng.normal(size=(rows, columns)), rng.random(columns)
    bounds = [((-1, 2), (0, None), (None, 3), (x[j], x[j]))[j % 7 % 4] for j in range(columns)]
    form = scipy.sparse.csr_array if seed % 2 else np.array
    return {
        "c": rng.normal(size=columns),
        "A_ub": form(matrix[3:]),
        "b_ub": matrix[3:] @ x + rng.random(rows - 3) - 4 * (seed % 5 == 0),
        "A_eq": matrix[:3],
        "b_eq": matrix[:3] @ x,
        "bounds": bounds,
    }


@pytest.mark.parametrize("seed", range(30))
def test_every_field_agrees_with_scipy(seed):
    ours, theirs = pivotry.linprog(**program(seed)), scipy.optimize.linprog(**program(seed))
    assert type(ours) is type(theirs)
    assert set(ours) == set(theirs) | {"basis", "result", "doubtful"}
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    pairs = [(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")]
    for key in ("ineqlin", "eqlin", "lower", "upper"):
        pairs += [(ours[key][part], theirs[key][part]) for part in ("residual", "marginals")]
    for mine, expected in pairs:
        assert mine is None if expected is None else mine == pytest.approx(expected, abs=1e-7)


def outcome(linprog, arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            answer = linprog(**arguments)
        except (TypeError, ValueError) as error:
            return type(error), str(error)
    fun = None if answer.fun is None else round(answer.fun, 6)
    return answer.status, fun, {warning.category for warning in caught}


@pytest.mark.parametrize(
    "change",
    [
        *({"c": c} for c in (None, [], "ab", [1, np.nan], [[-3], [-2]], [[1, 2], [3, 4]], [1])),
        *({"A_ub": A} for A in (None, [1, 2], [[1], [1, 2]], np.full((3, 2), np.inf), [])),
        *({"b_ub": b} for b in (None, 5, [1, 2, np.inf], [1, None, 2], [[10], [8], [4]], "abc")),
        *({"bounds": pairs} for pairs in (None, [], [(0, 1)], [[0], [1]], (None, None), 3, (1, 0))),
        *({"bounds": pairs} for pairs in ([(0, 1)] * 3, [(0, "a")] * 2, [(np.nan, 1)] * 2)),
        *({"x0": x0} for x0 in ([0, 0], [0], [0, np.nan])),
        *({"method": name} for name in ("HiGHS-IPM", "simplex", "revised simplex", "newton")),
        {"A_eq": [[1, 1]], "b_eq": 3},
        {"b_eq": [3]},
        {"A_eq": scipy.sparse.csr_array([[1, np.nan]]), "b_eq": [3]},
        {"integrality": [0, 0]},
        {"integrality": 1, "method": "highs-ds"},
        {"method": "simplex", "options": {"bland": True, "tol": 1e-9}},
        {"options": {"bland": True}},
        {"options": {"maxiter": -5, "time_limit": np.inf}},
        {"options": {"primal_feasibility_tolerance": 0.5, "mip_rel_gap": 0.1}},
    ],
    ids=str,
)
def test_odd_input_fares_as_in_scipy(change):
    arguments = SMALL | change
    assert outcome(pivotry.linprog, arguments) == outcome(scipy.optimize.linprog, arguments)


def test_warnings_point_at_the_caller():
    with pytest.warns((scipy.optimize.OptimizeWarning, DeprecationWarning)) as caught:
        pivotry.linprog(**SMALL, method="simplex", x0=[0, 0], options={"spam": 1, "disp": 7})
    assert [warning.filename for warning in caught] == [__file__] * 4


def test_integer_variables_are_refused_unless_relaxed():
    with pytest.raises(pivotry.ModelError, match="'relax': True"):
        pivotry.linprog(**SMALL, integrality=[1, 0])
    relaxed = pivotry.linprog([1, 1], bounds=(2.5, 3), integrality=[1, 2], options={"relax": True})
    assert relaxed.x.tolist() == [2.5, 0]


def test_options_choose_strategies_and_limits():
    options = {"scaler": "none", "maxiter": 2, "presolve": False}
    answer = pivotry.linprog(**program(1), options=options)
    assert (answer.status, answer.nit, answer.x) == (1, 2, None)
    assert answer.result.strategies["scaler"]["name"] == "none"
    assert options == {"scaler": "none", "maxiter": 2, "presolve": False}
    with pytest.raises(pivotry.ConfigError, match="geometric"):
        pivotry.linprog(**SMALL, options={"scaler": "geometrik"})


def test_a_basis_starts_warm():
    cold = pivotry.linprog(**program(1))
    assert cold.nit > 0
    assert pivotry.linprog(**program(1), basis=cold.basis).nit == 0
    assert pivotry.linprog(**program(1), options={"basis": cold.basis}).nit == 0
    with pytest.raises(pivotry.ModelError, match="basis belongs"):
        pivotry.linprog(**SMALL, basis=cold.basis)


def test_the_callback_is_called_at_each_iteration_and_may_stop():
    seen = []
    answer = pivotry.linprog(**program(1), callback=seen.append)
    assert [state.nit for state in seen] == list(range(1, answer.nit + 1))

    def leave(_):
        raise StopIteration

    for callback in (leave, lambda _: True):
        stopped = pivotry.linprog(**program(1), callback=callback)
        assert (stopped.status, stopped.nit) == (1, 1)


def test_it_prints_only_when_asked(capfd):
    pivotry.linprog(**SMALL)
    assert capfd.readouterr() == ("", "")
    pivotry.linprog(**SMALL, options={"disp": True})
    assert "optimal, objective -18" in capfd.readouterr().out


def test_inputs_are_not_changed():
    arguments = {key: np.array(value, float) for key, value in SMALL.items()}
    arguments["bounds"] = np.array([[0, np.nan], [0, 1e30]])
    before = {key: array.tobytes() for key, array in arguments.items()}
    assert pivotry.linprog(**arguments).fun == pytest.approx(-18)
    assert {key: array.tobytes() for key, array in arguments.items()} == before
    assert all(array.flags.writeable for array in arguments.values())


def test_integer_variables_that_are_fixed_need_no_relaxing():
    answer = pivotry.linprog([1, 1], bounds=[(2, 2), (0.5, 3)], integrality=[1, 0])
    assert (answer.fun, answer.result.warnings) == (2.5, ())
    for value, kind in ((2.5, 1), (2, 2), (2, 3)):  # a semi-continuous variable may also be zero
        with pytest.raises(pivotry.ModelError, match="integer"):
            pivotry.linprog([1], bounds=(value, value), integrality=kind)


def test_a_doubtful_answer_says_so(doubt):
    assert pivotry.linprog(**SMALL).doubtful is False
    doubt("pivotry.interop.linprog", "solve")
    with pytest.warns(scipy.optimize.OptimizeWarning, match="is doubtful: a reason$") as caught:
        answer = pivotry.linprog(**SMALL)
    assert (answer.status, answer.doubtful, caught[0].filename) == (0, True, __file__)
    assert answer.message.endswith("is doubtful: a reason")

import json
import pickle

import attrs
import highspy
import numpy as np
import pytest
from scipy import sparse

import pivotry
from highs_models import load_into_highs
from pivotry.analysis import conflict_filter
from pivotry.analysis import explain as explaining
from pivotry.certainty.answer import Answer
from public_models import public

INF = np.inf


def explained(*arguments, **keys):
    return pivotry.explain(pivotry.solve(pivotry.Model(*arguments, **keys)))


def only(model, members):
    """These sides of the original model's bounds, with no others."""
    sizes = {"row": model.shape[0], "column": model.shape[1]}
    bounds = {
        f"{kind}_{side}": np.full(size, far)
        for kind, size in sizes.items()
        for side, far in (("lower", -INF), ("upper", INF))
    }
    for member in members:
        key = f"{member.kind}_{member.side}"
        assert member.bound == getattr(model, key)[member.index]
        bounds[key][member.index] = member.bound
    # Free rows and columns with no entry would only slow the oracle down.
    rows = np.isfinite(bounds["row_lower"]) | np.isfinite(bounds["row_upper"])
    matrix = model.matrix[np.flatnonzero(rows)]
    kept = {"row": rows, "column": np.diff(matrix.indptr) > 0}
    kept["column"][0] = True
    bounds = {key: vector[kept[key.partition("_")[0]]] for key, vector in bounds.items()}
    return pivotry.Model(0, matrix[:, kept["column"]], **bounds)


def is_feasible(model, members):
    highs = load_into_highs(only(model, members))
    verdicts = {
        highspy.HighsModelStatus.kOptimal: True,
        highspy.HighsModelStatus.kInfeasible: False,
    }
    # On the hardest conflicts its default method gives up.
    for option in (
        ("presolve", "on"),
        ("simplex_strategy", 4),
        ("presolve", "off"),
        ("solver", "ipm"),
    ):
        highs.setOptionValue(*option)
        highs.clearSolver()
        highs.run()
        if highs.getModelStatus() in verdicts:
            break
    return verdicts[highs.getModelStatus()]


def doubtful(conflict):
    """The members without which a quick warm solve by HiGHS finds no point."""
    part, highs = conflict.model, load_into_highs(conflict.model)
    for k, member in enumerate(conflict.members):
        change = highs.changeRowBounds if member.kind == "row" else highs.changeColBounds
        index = getattr(part, f"{member.kind}_names").index(member.name)
        change(index, -INF, INF)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            yield k
        change(index, *((member.bound, INF) if member.side == "lower" else (-INF, member.bound)))


def assert_irreducible(model, conflict):
    """Where HiGHS finds a member needless, the conflict must warn, and a point must refute it."""
    assert (conflict.irreducible, conflict.doubtful) == (True, False)
    members = conflict.members
    assert not is_feasible(model, members)
    assert pivotry.solve(conflict.model).status == "infeasible"
    for k in doubtful(conflict):
        rest = members[:k] + members[k + 1 :]
        if not is_feasible(model, rest):
            assert "may find the rest infeasible without one" in str(conflict)
            part = only(model, rest)
            x = pivotry.solve(part).x
            activity, slack = part.matrix @ x, 1e-7 + 1e-10 * (abs(part.matrix) @ abs(x))
            assert ((part.column_lower <= x) & (x <= part.column_upper)).all()
            assert (
                (part.row_lower - slack <= activity) & (activity <= part.row_upper + slack)
            ).all()


@pytest.mark.parametrize("case", public("infeasible"))
def test_each_public_conflict_is_irreducible(case):
    model = pivotry.read(case.path)
    assert_irreducible(model, pivotry.explain(pivotry.solve(model)))


@pytest.mark.parametrize("shortcut", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_a_ray_that_mixes_many_conflicts_is_filtered(seed, shortcut, monkeypatch):
    if not shortcut:
        monkeypatch.setattr(conflict_filter, "CLEAR_SHARE", 1.0)
    rng = np.random.default_rng(seed)
    matrix, ray = rng.integers(-3, 4, (12, 5)), rng.choice([-2, -1, 1, 2], 12)
    sides = rng.integers(-3, 4, 12).astype(float)
    sides[0] += (2 * np.abs(ray @ matrix).sum() + 4 - ray @ sides) / ray[0]
    lower, upper = sides - 3 * (ray < 0), sides + rng.choice([0, INF], 12)
    model = pivotry.Model(1, matrix, lower, np.where(ray < 0, sides, upper), -2, 2)
    result = pivotry.Result(model=model, status=pivotry.Status.INFEASIBLE, ray=ray / 2)
    conflict = pivotry.explain(result)
    assert len(conflict.members) <= 6
    assert_irreducible(model, conflict)


@pytest.fixture
def short():
    return pivotry.solve(
        pivotry.Model(
            1,
            [[2, 1, 0], [-1, 0.5, 0], [1, 1, 1]],
            [10, -INF, 0],
            [10, -1, 99],
            column_upper=[2, INF, 7],
            row_names=["demand", "mix", "other"],
            column_names=["x", "y", "z"],
        )
    )


def test_a_conflict_reads_as_constraints(short):
    conflict = pickle.loads(pickle.dumps(pivotry.explain(short)))
    assert str(conflict).splitlines()[1:] == [
        "  row demand: 2 x + y >= 10",
        "  row mix: - x + 0.5 y <= -1",
        "  bound x <= 2",
    ]
    assert repr(conflict) == "<Conflict: 2 rows and 1 bound, irreducible>"
    assert conflict.margin == pytest.approx(4 / 7)
    assert conflict.model.column_names == ("x", "y")


@pytest.mark.parametrize(
    ("row", "bounds", "constraints"),
    [
        ([1, 2], (0, 9, [0, 3], [9, 1]), ["x1 >= 3", "x1 <= 1"]),
        ([1, 2], (5, 4), ["x0 + 2 x1 >= 5", "x0 + 2 x1 <= 4"]),
        ([1, 2], (0, 9, [INF, 0], [1, 1]), ["x0 >= inf"]),
        ([1, 2], (0, -INF), ["x0 + 2 x1 <= -inf"]),
        ([0, 0], (5, 4), ["0 >= 5"]),
        ([0, 0], (-1, -2), ["0 <= -2"]),
        ([0, 0], (1, 2), ["0 >= 1"]),
    ],
)
def test_crossed_bounds_and_empty_rows(row, bounds, constraints):
    conflict = explained(1, [row], *bounds)
    assert [member.constraint for member in conflict.members] == constraints
    assert conflict.irreducible
    assert json.loads(json.dumps(conflict.to_dict(), allow_nan=False))["kind"] == "conflict"


def test_a_conflict_within_tolerances_says_so():
    conflict = explained(0, [[1, 1]], 2 + 9e-7, INF, 0, 1)
    assert conflict.margin == pytest.approx(3e-7)
    assert "within its tolerances a solver may find these members feasible" in str(conflict)


def test_a_member_that_barely_matters_is_pointed_out():
    conflict = explained(0, [[1, 1e-11]], 2, INF, 0, 1)
    assert (len(conflict.members), conflict.irreducible) == (3, True)
    assert "1 of the members weigh almost nothing" in str(conflict)


@pytest.mark.parametrize(("entry", "side"), [(0, 1 + 1e-8), (1e-11, 2)])
def test_a_clear_conflict_is_preferred_to_a_narrow_or_faint_one(entry, side):
    model = pivotry.Model(0, [[1, 0, entry], [0, 1, 0]], [side, 5], INF, 0, 1)
    result = pivotry.Result(model=model, status=pivotry.Status.INFEASIBLE, ray=np.array([1, 0]))
    assert [member.name for member in pivotry.explain(result).members] == ["r1", "x1"]


def test_a_long_chain_needs_no_trial_for_each_member(monkeypatch):
    size, trials = 2000, []
    prove = conflict_filter.prove
    monkeypatch.setattr(conflict_filter, "prove", lambda *a: trials.append(1) or prove(*a))
    steps = sparse.eye_array(size, size + 1, k=1) - sparse.eye_array(size, size + 1)
    upper = np.append(np.full(size, INF), size - 1)
    conflict = explained(0, steps, 1, INF, np.append(0, np.full(size, -INF)), upper)
    assert (len(conflict.members), conflict.irreducible) == (size + 2, True)
    assert len(trials) < 5


def test_the_time_limit_leaves_a_conflict_that_may_be_reducible(short):
    conflict = pivotry.explain(short, time_limit=0)
    assert (conflict.irreducible, conflict.doubtful) == (False, True)
    assert "time limit was reached, so the conflict may not be irreducible" in str(conflict)
    assert not is_feasible(short.model, conflict.members)


def test_ctrl_c_keeps_the_conflict_so_far(short, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(conflict_filter, "prove", interrupt)
    with pytest.raises(pivotry.Interrupted) as caught:
        pivotry.explain(short)
    assert "interrupted, so the conflict may not be irreducible" in str(caught.value.explanation)
    assert not is_feasible(short.model, caught.value.explanation.members)


def test_trials_without_a_verdict_are_settled_exactly_or_owned_up_to(short, monkeypatch):
    monkeypatch.setattr(
        conflict_filter, "prove", lambda *_: Answer(pivotry.Status.NUMERICAL_FAILURE, None)
    )
    assert pivotry.explain(short).irreducible
    monkeypatch.setattr(explaining, "RATIONAL_BUDGET", 0)
    conflict = pivotry.explain(short)
    assert conflict.to_dict()["doubtful"]
    assert not conflict.irreducible
    assert "its members alone were not proved infeasible" in str(conflict)
    assert "rounding errors left the need for 3 of the members open" in str(conflict)
    assert "No point satisfies" not in str(conflict)


def test_without_rationals_a_sure_verdict_proves_the_conflict(short, monkeypatch):
    monkeypatch.setattr(explaining, "RATIONAL_BUDGET", 0)
    conflict = pivotry.explain(short)
    assert (conflict.irreducible, conflict.doubtful) == (True, False)


def test_a_conflict_that_only_the_tolerances_make_is_doubtful(monkeypatch):
    monkeypatch.setattr(conflict_filter.ConflictFilter, "reduce", lambda *_: None)
    model = pivotry.Model(0, [[1, 1], [1, 1 + 2e-16]], [1, -INF], [INF, 0], -INF, INF)
    result = pivotry.Result(model=model, status=pivotry.Status.INFEASIBLE, ray=np.array([1, -1]))
    conflict = pivotry.explain(result)
    assert (conflict.doubtful, conflict.irreducible) == (True, False)
    assert "in exact arithmetic its members can all hold" in str(conflict)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_runaway_names_its_columns_and_their_directions(maximize):
    sign = 1 if maximize else -1
    bounds = [0, -INF, 0], [INF, INF, 5]
    runaway = explained([3 * sign, 0, sign], [[2, 1, 1]], 4, 4, *bounds, maximize=maximize)
    assert runaway.directions == pytest.approx({"x1": -1, "x0": 0.5})
    assert runaway.objective_rate == pytest.approx(1.5 * sign)
    assert str(runaway).splitlines()[1:] == ["  x1 falls by 1", "  x0 rises by 0.5"]


def test_what_cannot_be_explained_is_a_clear_error(short):
    for result, cause in [
        (short.model, "expected a pivotry.Result"),
        (pivotry.solve(pivotry.Model([1], [[1]])), "this one is optimal"),
        (attrs.evolve(short, ray=-short.ray), "does not prove"),
    ]:
        with pytest.raises(pivotry.ModelError, match=cause):
            pivotry.explain(result)
    with pytest.raises(pivotry.ConfigError, match="time_limit"):
        pivotry.explain(short, time_limit=-1)

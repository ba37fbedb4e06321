"""Starts that give chosen points, for the tests of crossover and of taking over."""

import numpy as np

import pivotry
from highs_models import load_into_highs


def as_model(scaled):
    """A `ScaledModel` as a `Model`."""
    rows, columns = (scaled.row_lower, scaled.row_upper), (scaled.column_lower, scaled.column_upper)
    return pivotry.Model(scaled.costs, scaled.matrix, *rows, *columns)


def interior_optimum(scaled):
    """The middle of the optimal faces, by HiGHS's interior point method."""
    highs = load_into_highs(as_model(scaled))
    for option in {"solver": "ipm", "run_crossover": "off", "presolve": "off"}.items():
        highs.setOptionValue(*option)
    highs.run()
    assert highs.modelStatusToString(highs.getModelStatus()) == "Optimal"
    solution = highs.getSolution()
    return pivotry.Point(solution.col_value, solution.row_dual)


def garbage(seed, size=30.0):
    def find(scaled):
        rng, (rows, columns) = np.random.default_rng(seed), scaled.shape
        duals = size * rng.uniform(-1, 1, rows) if seed % 3 else None
        return pivotry.Point(size * rng.uniform(-1, 1, columns), duals)

    return find


def start_that(finds, due=0.0):
    """A start named `given`, whose `find` is this function of the model."""

    class Given(pivotry.Start):
        name = "given"

        def find(self, model):
            return finds(model)

        def forecast(self, model, spent):
            return due(spent) if callable(due) else due

    return Given


def clean_up(result):
    """The iterations of the simplex methods."""
    return result.iterations - result.stats["iterations_by_phase"]["crossover"]

"""Models as HiGHS reads and solves them: the oracle for the readers and writers."""

import highspy
import numpy as np
import scipy.sparse

import pivotry


def _quiet():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    return highs


def read_by_highs(path):
    highs = _quiet()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp = highs.getLp()
    columns = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    return pivotry.Model(
        lp.col_cost_,
        scipy.sparse.csc_array(columns, shape=(lp.num_row_, lp.num_col_)),
        lp.row_lower_,
        lp.row_upper_,
        lp.col_lower_,
        lp.col_upper_,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        constant=lp.offset_,
        integer=[int(kind) for kind in lp.integrality_] or False,
        row_names=lp.row_names_,
        column_names=lp.col_names_,
    )


def load_into_highs(model):
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.shape
    lp.col_cost_, lp.offset_ = model.costs, model.constant
    lp.col_lower_, lp.col_upper_ = model.column_lower, model.column_upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    lp.a_matrix_.start_ = model.columns.start
    lp.a_matrix_.index_ = model.columns.index
    lp.a_matrix_.value_ = model.columns.value
    lp.row_names_, lp.col_names_ = list(model.row_names), list(model.column_names)
    highs = _quiet()
    assert highs.passModel(lp) != highspy.HighsStatus.kError
    return highs


def solve_by_highs(model, **options):
    """The status and the objective of the relaxation, under these options of HiGHS."""
    if model.shape == (0, 0):
        return "optimal", model.constant
    highs = load_into_highs(model)
    for name, value in options.items():
        assert highs.setOptionValue(name, value) == highspy.HighsStatus.kOk
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue()


def numbers(model):
    """Every number of a model as bytes, so that comparing two compares the last bit."""
    matrix = model.columns
    return {
        name: np.asarray(value).tobytes()
        for name, value in {
            "start": matrix.start,
            "index": matrix.index,
            "value": matrix.value,
            **{
                name: getattr(model, name)
                for name in (
                    *("costs", "constant", "maximize", "integer"),
                    *("row_lower", "row_upper", "column_lower", "column_upper"),
                )
            },
        }.items()
    }

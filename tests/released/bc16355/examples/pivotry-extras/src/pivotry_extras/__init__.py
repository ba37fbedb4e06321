"""Five strategies. The entry point names this module, and Pivotry calls its hooks."""

import pivotry
from pivotry_extras.average_work import AverageWork
from pivotry_extras.curtis_reid import CurtisReid
from pivotry_extras.least_fill import LeastFill
from pivotry_extras.nested import Nested
from pivotry_extras.product_form import ProductForm


@pivotry.hookimpl
def pivotry_scalers() -> list[type[pivotry.Scaler]]:
    return [CurtisReid]


@pivotry.hookimpl
def pivotry_pivot_searches() -> list[type[pivotry.PivotSearch]]:
    return [LeastFill]


@pivotry.hookimpl
def pivotry_basis_updaters() -> list[type[pivotry.BasisUpdater]]:
    return [ProductForm]


@pivotry.hookimpl
def pivotry_refactor_policies() -> list[type[pivotry.RefactorPolicy]]:
    return [AverageWork]


@pivotry.hookimpl
def pivotry_pricing_rules() -> list[type[pivotry.Pricing]]:
    return [Nested]

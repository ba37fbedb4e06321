"""What COBRApy does with a model, done with Pivotry and with GLPK."""

import pickle
import warnings

import numpy as np
import pytest

cobra = pytest.importorskip("cobra")
ours = pytest.importorskip("pivotry.interop.optlang")
shipped_model = pytest.importorskip("cobra_models").shipped_model
analysis = cobra.flux_analysis

GROWTH = 0.8739215069684306
SOME = ["PGI", "PFK", "FRD7", "SUCDi", "EX_o2_e", "EX_ac_e"]


@pytest.fixture(scope="module")
def originals():
    peer = shipped_model("textbook")
    peer.solver = "glpk"
    model = peer.copy()
    model.solver = ours
    return model, peer


@pytest.fixture
def model(originals):
    return originals[0].copy()


def knock_outs(kind, **keys):
    def run(model):
        table = kind(model, **keys)
        growth = dict(zip(map(min, table.ids), table.growth, strict=True))
        return [growth[name] for name in sorted(growth)]

    return run


def variability(**keys):
    return lambda model: analysis.flux_variability_analysis(model, **{"processes": 1} | keys)


def edited(model):
    """Each edit is undone at the end of its context."""
    edits = [
        lambda: model.reactions.PFK.knock_out(),
        lambda: model.genes.b1779.knock_out(),
        lambda: model.remove_reactions(["PGI", "Biomass_Ecoli_core"]),
        lambda: model.remove_metabolites([model.metabolites.nadh_c]),
        lambda: model.reactions.PYK.add_metabolites({"atp_c": 1}),
        lambda: model.add_boundary(model.metabolites.atp_c, type="sink"),
        lambda: setattr(model, "medium", model.medium | {"EX_o2_e": 0}),
        lambda: setattr(model, "objective", "ATPM"),
        lambda: setattr(model, "objective_direction", "min"),
        lambda: setattr(model, "solver", "glpk"),
    ]
    growth = []
    for edit in edits:
        with model:
            edit()
            growth.append(model.slim_optimize())
        growth.append(model.slim_optimize())
    return growth


def moma(model):
    reference = analysis.pfba(model)
    model.reactions.PFK.knock_out()
    return analysis.moma(model, reference).objective_value


def at_the_pfba_optimum(model):
    model.reactions.ATPS4r.knock_out()
    return variability(pfba_factor=1.0)(model)


ANALYSES = {
    "fluxes": lambda model: model.optimize().fluxes.drop(["FRD7", "SUCDi"]),
    "pfba": lambda model: analysis.pfba(model).fluxes,
    "fva": variability(),
    "fva in processes": variability(processes=2, fraction_of_optimum=0.9, reaction_list=SOME),
    "fva near pfba": variability(pfba_factor=1.1, reaction_list=SOME),
    # These two bound rows by computed optima, which leaves a region as thin as a rounding error.
    "fva at the pfba optimum": at_the_pfba_optimum,
    "geometric": lambda model: analysis.geometric_fba(model, processes=1).fluxes,
    "loopless": lambda model: analysis.loopless_solution(model).fluxes,
    "genes": knock_outs(analysis.single_gene_deletion, processes=1),
    "reactions": knock_outs(analysis.single_reaction_deletion, reaction_list=SOME, processes=2),
    "edits": edited,
    "moma": moma,
    "medium": lambda model: cobra.medium.minimal_medium(model, 0.5).sum(),
    "envelope": lambda model: analysis.production_envelope(model, "EX_o2_e", points=4).flux_maximum,
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_agrees_with_glpk(originals, name):
    if name == "geometric":  # It bounds fluxes that must be zero by computed values such as 1e-14.
        warnings.filterwarnings("ignore", ".*doubtful: the verdict and the objective hold only")
    found, expected = (ANALYSES[name](each.copy()) for each in originals)
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-7)


def test_prices_are_rates_of_change(model):
    solution = model.optimize()
    assert solution.objective_value == pytest.approx(GROWTH)
    model.reactions.EX_glc__D_e.lower_bound -= 0.01
    rate = (model.slim_optimize() - GROWTH) / -0.01
    assert solution.shadow_prices["glc__D_e"] == pytest.approx(rate)
    # COBRApy takes the difference of a reaction's two variables, which doubles the rate.
    assert solution.reduced_costs["EX_glc__D_e"] == pytest.approx(2 * rate)


def test_infeasibility_in_cobras_ways(model):
    model.reactions.ATPM.lower_bound = 500
    assert np.isnan(model.slim_optimize())
    with pytest.warns(UserWarning, match="infeasible"):
        assert model.optimize().fluxes.isna().all()
    with pytest.raises(cobra.exceptions.Infeasible):
        model.slim_optimize(error_value=None)


def test_a_copy_has_the_solution_and_goes_on_from_its_basis(model):
    model.optimize()
    for other in (model.copy(), pickle.loads(pickle.dumps(model))):
        assert other.problem is ours
        assert other.reactions.Biomass_Ecoli_core.flux == pytest.approx(GROWTH)
    model.solver.configuration.update(iteration_limit=0)
    assert model.copy().solver.status == "optimal"


def test_limits_and_tolerances(model):
    model.tolerance = 1e-9
    config = model.solver.configuration.config
    assert (config.primal_tolerance, config.dual_tolerance) == (1e-9, 1e-9)
    model.solver.configuration.timeout = 0
    assert model.solver.optimize() == "time_limit"
    model.solver.configuration.timeout = None
    assert model.slim_optimize() == pytest.approx(GROWTH)


def test_a_model_can_be_built_on_pivotry_from_the_start(model, monkeypatch):
    monkeypatch.setattr(cobra.Configuration(), "solver", ours)
    built = cobra.io.from_json(cobra.io.to_json(model))
    assert built.problem is ours
    built.reactions.PGI.id, built.metabolites.atp_c.id = "isomerase", "energy"
    assert built.optimize().objective_value == pytest.approx(GROWTH)
    assert "Biomass_Ecoli_core" in built.summary().to_string()


def test_a_method_that_needs_integers_is_refused(model):
    analysis.add_loopless(model)
    with pytest.raises(ValueError, match="binary and not fixed"):
        model.optimize()

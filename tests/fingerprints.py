"""Solve with every built-in, check each answer, and print what any change of pivots would change.

python tests/fingerprints.py

It also solves the Netlib models, if PIVOTRY_MODELS names their folder.
"""

import hashlib
import itertools

import pivotry
from built_ins import KINDS, names
from pivotry.testing.models import SHAPES, generate
from public_models import public
from random_models import packing_model


def show(label, result):
    assert result.warnings == (), (label, result.warnings)
    vectors = [vector for vector in (result.x, result.duals) if vector is not None]
    digest = hashlib.sha256(b"".join(vector.tobytes() for vector in vectors)).hexdigest()[:16]
    print(label, result.status, result.iterations, digest)


def main():
    strategies = [{kind: name} for kind in KINDS for name in names(kind)]
    for shape in SHAPES:
        case = generate(shape)
        for keys, method in itertools.product([{}, *strategies], ("dual", "primal")):
            result = pivotry.solve(case.model, method=method, presolve=not keys, **keys)
            case.assert_answered_by(result)
            show(f"{shape} {method} {keys}", result)
    # Large enough for the sparse kernels.
    model = packing_model(0, 2000, 2000, per_column=3)
    for keys in [{"updater": name} for name in names("updater")] + [{"start": "interior-point"}]:
        result = pivotry.solve(model, **keys)
        assert result.status == "optimal"
        assert pivotry.check(model, result)
        show(f"packing {keys}", result)
    for case in filter(None, (parameter.values[0] for parameter in public("netlib"))):
        result = pivotry.solve(pivotry.read(case.path))
        assert result.status == case.status
        assert abs(result.objective - case.objective) <= case.tolerance, case.name
        show(case.name, result)


if __name__ == "__main__":
    main()

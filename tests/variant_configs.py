"""The built-in strategies, and for each a config that differs from the defaults only by it."""

import pivotry
from pivotry.strategy.kinds import KINDS
from pivotry.strategy.registry import REGISTRY
from pivotry_plugins.refactor_policies.limits import ErrorLimit


def built_ins():
    return [
        cls
        for kind in KINDS
        for cls in REGISTRY.classes(kind)
        if cls.__module__.startswith("pivotry_plugins.")
    ]


def configs():
    """By name. An error policy is added to the default policies, and any other replaces them."""
    policies = pivotry.Config().to_dict()["refactor"]
    return {"paper": {"preset": "paper"}} | {
        cls.name: {cls.kind: [*policies, cls.name] if issubclass(cls, ErrorLimit) else cls.name}
        for cls in built_ins()
    }


def is_right(result, expected):
    return result.status == expected.status and (
        result.status != "optimal"
        or abs(result.objective - expected.objective) <= expected.tolerance
    )

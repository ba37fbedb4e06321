"""The strategies that ship with Pivotry, as the registry finds them."""

from pivotry.strategy.kinds import KINDS
from pivotry.strategy.registry import REGISTRY


def built_ins(kind):
    packages = {cls: REGISTRY.package(cls) for cls in REGISTRY.classes(kind)}
    return [cls for cls, package in packages.items() if package and package.name == "pivotry"]


def names(kind):
    return [cls.name for cls in built_ins(kind)]


ALL = [cls for kind in KINDS for cls in built_ins(kind)]

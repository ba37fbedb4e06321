from pivotry import testing


class TestAverageWork(testing.RefactorPolicyConformance):
    strategy = "average-work-compiled"


class TestNested(testing.PricingConformance):
    strategy = "nested-compiled"


class TestAverageWorkWithTheBuiltIns(testing.EveryCombination):
    strategy = "average-work-compiled"

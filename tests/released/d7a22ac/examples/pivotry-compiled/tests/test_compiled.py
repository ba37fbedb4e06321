from pivotry import testing


class TestAverageWork(testing.RefactorPolicyConformance):
    strategy = "average-work-compiled"

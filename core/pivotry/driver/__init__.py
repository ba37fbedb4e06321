"""From a model to a checked result: the order of the steps, the limits and the recovery."""

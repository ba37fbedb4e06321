"""The loop of `numba-steepest-edge`."""

from numba import njit

# The recurrence can cancel, and a weight is divided by.
MIN_WEIGHT = 1e-4


@njit(cache=True, error_model="numpy")
def reweigh(weights, column, position, products):
    """Put the new weights in the place of `products`, each row's product with the pivot's row."""
    pivot = column[position]
    scaled, cross = products[position] / pivot**2, -2.0 / pivot
    for k in range(len(weights)):
        new = weights[k] + column[k] * (column[k] * scaled + cross * products[k])
        products[k] = new if new > MIN_WEIGHT else MIN_WEIGHT
    products[position] = max(scaled, MIN_WEIGHT)

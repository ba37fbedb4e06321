DBL_DIG: int
DBL_MIN: float

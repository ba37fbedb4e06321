from pivotry.basis.stats import *

from pivotry.simplex.primal_ratio import *

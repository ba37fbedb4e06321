from pivotry.simplex.primal_pricing import *

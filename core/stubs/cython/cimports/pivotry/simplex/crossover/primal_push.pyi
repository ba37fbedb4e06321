from pivotry.simplex.crossover.primal_push import *

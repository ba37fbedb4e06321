from pivotry.simplex.crossover.pushing import *

from pivotry.simplex.crossover.selection import *

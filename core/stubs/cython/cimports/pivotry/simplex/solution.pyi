from pivotry.simplex.solution import *

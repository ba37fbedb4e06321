from pivotry.simplex.primal import *

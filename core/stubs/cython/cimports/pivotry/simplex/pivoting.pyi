from pivotry.simplex.pivoting import *

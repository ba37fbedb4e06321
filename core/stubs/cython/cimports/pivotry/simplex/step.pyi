from pivotry.simplex.step import *

from pivotry.simplex.dual import *

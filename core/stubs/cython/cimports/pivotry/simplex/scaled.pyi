from pivotry.simplex.scaled import *

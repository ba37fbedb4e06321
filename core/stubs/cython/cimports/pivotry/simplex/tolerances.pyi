from pivotry.simplex.tolerances import *

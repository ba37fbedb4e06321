from pivotry.simplex.retry import *

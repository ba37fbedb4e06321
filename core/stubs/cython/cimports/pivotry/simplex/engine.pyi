from pivotry.simplex.engine import *

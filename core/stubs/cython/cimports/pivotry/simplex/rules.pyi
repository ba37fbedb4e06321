from pivotry.simplex.rules import *

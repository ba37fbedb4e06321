from pivotry.simplex.starting import *

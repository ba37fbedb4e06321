from pivotry.simplex.shortlist import *

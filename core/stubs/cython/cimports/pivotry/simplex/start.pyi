from pivotry.simplex.start import *

from pivotry.simplex.sifting import *

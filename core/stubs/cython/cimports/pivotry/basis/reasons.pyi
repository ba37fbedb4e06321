from pivotry.basis.reasons import *

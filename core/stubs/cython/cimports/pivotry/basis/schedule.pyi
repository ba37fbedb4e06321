from pivotry.basis.schedule import *

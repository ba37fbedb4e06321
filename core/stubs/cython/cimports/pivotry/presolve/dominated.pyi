from pivotry.presolve.dominated import *

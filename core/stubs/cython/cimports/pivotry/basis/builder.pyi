from pivotry.basis.builder import *

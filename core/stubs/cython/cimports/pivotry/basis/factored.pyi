from pivotry.basis.factored import *

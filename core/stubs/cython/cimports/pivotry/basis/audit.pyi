from pivotry.basis.audit import *

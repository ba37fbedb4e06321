from pivotry.exact.work import *

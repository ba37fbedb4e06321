from pivotry.exact.vectors import *

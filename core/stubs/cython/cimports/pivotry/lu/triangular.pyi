from pivotry.lu.triangular import *

from pivotry.lu.factors import *

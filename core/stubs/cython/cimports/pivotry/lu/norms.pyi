from pivotry.lu.norms import *

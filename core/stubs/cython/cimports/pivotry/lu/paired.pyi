from pivotry.lu.paired import *

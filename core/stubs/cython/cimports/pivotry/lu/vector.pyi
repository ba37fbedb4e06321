from pivotry.lu.vector import *

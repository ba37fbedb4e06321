from pivotry.lu.tolerances import *

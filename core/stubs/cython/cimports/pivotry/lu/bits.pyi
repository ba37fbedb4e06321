from pivotry.lu.bits import *

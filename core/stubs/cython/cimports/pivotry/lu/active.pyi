from pivotry.lu.active import *

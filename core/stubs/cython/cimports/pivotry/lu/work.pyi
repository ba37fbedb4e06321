from pivotry.lu.work import *

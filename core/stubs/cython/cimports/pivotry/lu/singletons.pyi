from pivotry.lu.singletons import *

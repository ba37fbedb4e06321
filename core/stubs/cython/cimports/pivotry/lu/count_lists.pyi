from pivotry.lu.count_lists import *

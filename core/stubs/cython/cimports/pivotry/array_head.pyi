from pivotry.array_head import *

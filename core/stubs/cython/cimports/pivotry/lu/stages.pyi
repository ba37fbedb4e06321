from pivotry.lu.stages import *

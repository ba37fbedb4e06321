from pivotry.monitor import *

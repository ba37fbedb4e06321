from pivotry.simplex.watchdog import *

from pivotry.strategy.breakpoints import *

from pivotry.strategy.pivot_search import *

from pivotry.strategy.updater import *

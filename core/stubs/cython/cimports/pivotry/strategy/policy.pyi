from pivotry.strategy.policy import *

from pivotry.strategy.base import *

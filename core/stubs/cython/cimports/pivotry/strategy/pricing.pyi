from pivotry.strategy.pricing import *

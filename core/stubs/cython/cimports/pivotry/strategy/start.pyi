from pivotry.strategy.start import *

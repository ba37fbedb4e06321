from pivotry.strategy.candidates import *

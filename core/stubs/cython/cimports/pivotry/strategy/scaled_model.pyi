from pivotry.strategy.scaled_model import *

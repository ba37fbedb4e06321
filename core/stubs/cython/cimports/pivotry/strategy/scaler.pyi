from pivotry.strategy.scaler import *

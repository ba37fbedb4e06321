from pivotry.strategy.ratio_test import *

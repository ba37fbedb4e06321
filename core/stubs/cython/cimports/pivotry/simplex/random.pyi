from pivotry.simplex.random import *

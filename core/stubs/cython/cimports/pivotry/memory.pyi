from pivotry.memory import *

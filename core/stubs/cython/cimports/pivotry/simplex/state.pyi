from pivotry.simplex.state import *

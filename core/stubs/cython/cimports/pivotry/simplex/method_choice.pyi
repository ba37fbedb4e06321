from pivotry.simplex.method_choice import *

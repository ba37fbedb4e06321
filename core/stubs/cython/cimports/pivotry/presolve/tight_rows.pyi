from pivotry.presolve.tight_rows import *

from pivotry.exact.prime import *

from pivotry.lu.lines import *

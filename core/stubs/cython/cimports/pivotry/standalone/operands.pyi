from pivotry.standalone.operands import *

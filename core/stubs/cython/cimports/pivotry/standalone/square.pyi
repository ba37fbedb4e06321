from pivotry.standalone.square import *

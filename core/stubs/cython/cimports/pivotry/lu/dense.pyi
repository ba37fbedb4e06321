from pivotry.lu.dense import *

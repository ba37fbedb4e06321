from pivotry.lu.elimination import *

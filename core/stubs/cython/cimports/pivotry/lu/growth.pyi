from pivotry.lu.growth import *

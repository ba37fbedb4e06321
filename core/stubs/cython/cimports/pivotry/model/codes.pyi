from pivotry.model.codes import *

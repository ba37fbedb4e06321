from pivotry.formats.scan import *

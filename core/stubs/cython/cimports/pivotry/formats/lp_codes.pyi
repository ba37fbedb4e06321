from pivotry.formats.lp_codes import *

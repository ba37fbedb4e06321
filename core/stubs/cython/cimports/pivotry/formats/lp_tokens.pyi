from pivotry.formats.lp_tokens import *

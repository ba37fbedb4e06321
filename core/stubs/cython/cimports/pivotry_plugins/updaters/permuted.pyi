from pivotry_plugins.updaters.permuted import *

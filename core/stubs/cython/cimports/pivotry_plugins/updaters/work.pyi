from pivotry_plugins.updaters.work import *

from pivotry_plugins.updaters.order import *

from pivotry_plugins.updaters.forrest_tomlin import *

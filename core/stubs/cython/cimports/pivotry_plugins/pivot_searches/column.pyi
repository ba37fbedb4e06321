from pivotry_plugins.pivot_searches.column import *

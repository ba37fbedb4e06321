from pivotry_plugins.pivot_searches.lower_bound import *

from pivotry_plugins.starts.interior_point.dense import *

from pivotry_plugins.ratio_tests.groups import *

from pivotry_plugins.pricing_rules.devex import *

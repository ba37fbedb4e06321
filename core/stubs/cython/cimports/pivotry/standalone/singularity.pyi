from pivotry.standalone.singularity import *

from pivotry.formats.mps_records import *

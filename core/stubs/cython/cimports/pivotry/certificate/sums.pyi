from pivotry.certificate.sums import *

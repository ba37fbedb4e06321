from pivotry.certificate.frame import *

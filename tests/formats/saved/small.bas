NAME          BASIS
 XU x         a
 XL my_y      b_b
 UL z         _dummy_
ENDATA

"""The built-in strategies. They use only what a third party may use.

"Seo, Kim and Park" is the Korean paper by Seo Yong-Won, Kim Woo-Je and Park Soon-Dal on numerical
error correction and matrix sparsity maintenance in linear programming codes. It states no values
for the options, so those were chosen by measurement.
"""

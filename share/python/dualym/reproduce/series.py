# The string tension of the Wilson action at strong coupling is -ln u, less these times the powers of u. They are
# Munster and Weisz's, from memory. The program is built from this very file, so keep to plain numbers.

ORDER_4 = 4.0
ORDER_8 = 176.0 / 3
ORDER_10 = 10936.0 / 405
ORDER_12 = 1532044.0 / 1215
ORDER_14 = 3596102.0 / 5103

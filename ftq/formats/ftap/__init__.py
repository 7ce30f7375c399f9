"""FTAP, the text that CAFTA writes for FTREX: gates up to ENDTREE, then the tops, the data and the cut-off.

    * A comment. + is OR, * is AND, 2 is at least two, - negates, and I marks a frequency a year.
    TOP * LEAK PUMPS -BYPASS
    PUMPS 2 A B C
    ENDTREE
    PROCESS TOP
    IMPORT
             1.0E-03 A
             2.0E-01 LEAK I
    LIMIT 1.0E-12

`reader` and `writer` are all there is to it.
"""

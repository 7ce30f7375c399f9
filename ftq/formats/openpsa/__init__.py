"""The Open-PSA Model Exchange Format, the XML that SCRAM and other tools read.

Reading goes from text to `elements`, through `xinclude` and `portable.restore`, to `reader`. Writing goes
from `writer` to elements, through `portable.make_portable`, to text in `serialise`.
"""

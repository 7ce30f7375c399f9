"""The static part of Galileo, the text format of dynamic fault trees.

    toplevel "System";
    "System" or "Power" "Pumps";
    "Pumps" 2of3 "A" "B" "C";
    "Flood" fdep "Leak" "A" "B";  // A and B fail when Leak does
    "A" lambda=1e-4 dorm=0;
    "Power" prob=0.01;

`syntax` splits the text into statements, `reader` declares them, and `writer` goes the other way.
`feedback` handles a dependency whose trigger lies above what it makes fail.
"""

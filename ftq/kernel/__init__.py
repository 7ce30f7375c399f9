"""The inner loops, compiled with Cython: decision diagrams, and passes over them and over circuits.

They see integers and arrays only, never a model, and run without the interpreter lock. Every allocation is
charged to a budget. Start with table.pxd, which says how diagrams are encoded. Each .pyi file gives the types
of the .pyx file of the same name, and the documentation is in the .pyx.

The passes over a Boolean graph start with gates.pxd. They take and give its tuples of integers, so they keep
the lock, and their arrays, which are smaller than those tuples, are not charged.
"""

"""Running any method module by module, and carrying its bounds up to the top (Platz, section 1).

`decomposition` splits a top into gates that have a closed form and parts that have none, and `pivoting`
splits the largest parts further. That is done once for all methods. `carry` gives each part to a method as a
`ModuleProblem`, and combines the answers by the arithmetic of `spans`. `method.by_modules` is the way in.

Nothing here takes a probability from the exact engine, so the rows stay a second opinion on it.
"""

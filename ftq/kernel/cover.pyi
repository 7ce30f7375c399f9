from collections.abc import Sequence

from ftq.kernel.products import Products

class Covers:
    def __init__(self, products: Products, probabilities: Sequence[float]) -> None: ...
    def given(self, family: int, variable: int) -> float: ...

"""Numbers as every writer puts them."""

from decimal import Context, Decimal

from ftq.model.definitions.parts import Number


def number_text(number: Number | float) -> str:
    """The shortest digits that read back as the same number, with the same complement."""
    value, complement = number if isinstance(number, Number) else (number, None)
    if complement:
        return str(Context(prec=400).subtract(Decimal(1), Decimal(repr(complement))))
    digits, _, exponent = repr(float(value)).partition("e")
    if not exponent:
        return digits.removesuffix(".0")
    return f"{digits if '.' in digits else digits + '.0'}e{int(exponent):+d}"  # a number to YAML 1.1 too

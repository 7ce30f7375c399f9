"""The tolerance, and the helpers that keep digits."""

from ftq.numbers import at_most, difference, natural


def test_numbers_within_the_tolerance_are_equal():
    assert 0.1 * 0.2 > 0.02 and at_most(0.1 * 0.2, 0.02)
    assert not at_most(1.00000000001e-20, 1e-20)


def test_a_difference_is_that_of_the_decimals():
    assert difference(1, 0.999999) == 1e-6 != 1 - 0.999999


def test_numbers_in_names_sort_by_value():
    assert sorted(["e10", "f1", "e9", "e011"], key=natural) == ["e9", "e10", "e011", "f1"]

"""Where values fall in a plot."""

from xml.etree import ElementTree

import pytest

from ftq.output.plots.as_svg import svg
from ftq.output.plots.as_text import chart
from ftq.output.plots.plot import Axis, Plot, Series

DECADES = Plot("p", Axis("x", log=True), Axis("y"), [Series("", [0, 1e-6, 1e-4, 1e-2], [0, 0, 1, 2])])


def test_a_logarithmic_axis_spaces_decades_evenly_and_leaves_out_zero():
    (line,) = ElementTree.fromstring(svg([DECADES])).iterfind(".//{*}polyline[@stroke-width='2']")
    first, middle, last = ([float(n) for n in point.split(",")] for point in line.get("points").split())
    assert middle == pytest.approx([(a + b) / 2 for a, b in zip(first, last, strict=True)], abs=0.1)
    assert first[0] < last[0] and first[1] > last[1]  # y runs down the page


def test_a_rising_line_rises_in_text():
    columns = [line.index("•") for line in chart(DECADES).lines if "•" in line]
    assert len(columns) > 10 and columns == sorted(set(columns), reverse=True)

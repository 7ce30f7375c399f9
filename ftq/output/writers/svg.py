"""A view's plots as one SVG picture, for the commands that have plots."""

from typing import TextIO

from ftq.output.view import View


def write(view: View, digits: int, stream: TextIO) -> None:
    stream.write(view.picture())

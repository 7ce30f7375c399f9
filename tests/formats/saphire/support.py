"""The sample plant in SAPHIRE's two formats, to be read with edits."""

import pytest

from ftq.budget import Budget
from ftq.errors import ModelError
from ftq.formats.read import read_model
from ftq.problem.fault_tree import FaultTreeProblem
from tests.formats.support import SAMPLES

FOLDER = SAMPLES / "saphire"
LEAK = (FOLDER / "LEAK.JSInp").read_text(encoding="utf-8")
POOL = {
    str(path.relative_to(FOLDER)): path.read_text(encoding="utf-8")
    for path in [FOLDER / "POOL.MARD", *sorted((FOLDER / "POOL_Subs").iterdir())]
}


def edited(text, *edits):
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def read_files(files):
    """The model of the first file."""
    served = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    return read_model([next(iter(files))], files=served)


def probability(model, gate):
    return FaultTreeProblem(model, gate, Budget()).narrow().lower


def only_error(files):
    with pytest.raises(ModelError) as caught:
        read_files(files)
    (message,) = caught.value.messages
    return message


def line_of(text, words):
    return text.count("\n", 0, text.index(words)) + 1

"""Damaged SAPHIRE files give a model or located errors, never a traceback."""

import random

import pytest

from ftq.errors import ModelError
from ftq.model.definitions.tops import possible_tops
from tests.formats.saphire.support import LEAK, POOL, read_files
from tests.formats.test_fuzz import ROUNDS, SEED, damaged


@pytest.mark.parametrize("originals", [{"m.JSInp": LEAK}, POOL], ids=["saphsolve", "mard"])
def test_damage_gives_a_model_or_located_errors(originals):
    for number in range(2 * ROUNDS):
        rng = random.Random(f"{SEED}/{number}")
        name = rng.choice(list(originals))
        files = originals | {name: damaged(originals[name].encode(), rng)}
        try:
            model = read_files(files)
        except ModelError as error:
            assert error.messages
            for (file, line), text in error.messages:
                assert file in files and line >= 1 and text
        else:
            assert set(model.tops) <= set(possible_tops(model))

"""Reads the two models of a diff, each from files or from a git revision."""

import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.diff.revisions import RevisionFiles, locate, locate_file, split_revision
from ftq.errors import UsageError, Where
from ftq.formats.files import STANDARD_INPUT, Files
from ftq.formats.read import read_model
from ftq.formats.table import detect_format
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About


class Side(NamedTuple):
    """The files of one model, the model's own first. They are on the disk, unless they are `served`."""

    typed: str
    paths: Sequence[str]
    served: RevisionFiles | None = None
    notes: tuple[str, ...] = ()

    @property
    def exists(self) -> bool:
        path = self.paths[0]
        return path == STANDARD_INPUT or os.path.lexists(path) if self.served is None else path in self.served

    @property
    def lacks_mission_time(self) -> bool:
        """Whether its format has no mission time. A pipe cannot be asked, since it is read only once."""
        if not (os.path.isfile(self.paths[0]) if self.served is None else self.exists):
            return False
        return detect_format(Files(self.paths[:1], self.served).queue[0]).timeless


def side_of(typed: str, shared: Sequence[str] = (), own: Sequence[str] = ()) -> Side:
    """A model, as a path or REVISION:path, with more files. Those `shared` come from its revision."""
    split = split_revision(typed)
    if not split and not any(map(split_revision, (*shared, *own))):
        return Side(typed, [typed, *shared, *own])
    served = RevisionFiles()
    notes: list[str] = []

    def as_typed(text: str) -> str:
        if not (parts := split_revision(text)):
            return served.add_from_disk(text)
        try:
            return served.add(*locate(*parts))
        except UsageError as error:
            raise UsageError(f"cannot read {text}: there is no such file, and {error}") from None

    def of_revision(text: str) -> str:
        if not split or split_revision(text):
            return as_typed(text)
        try:
            revision, path = locate_file(split[0], text)
            if revision.tree == home and (name := served.add(revision, path)) in served:
                return name
        except UsageError:  # it is outside the repository
            pass
        notes.append(f"the revision {split[0]} has no {text}, so both models take the one on the disk")
        return as_typed(text)

    first = as_typed(typed)
    home = locate(*split)[0].tree if split else None
    paths = [first, *map(of_revision, shared), *map(as_typed, own)]
    return Side(typed, paths, served, tuple(notes))


def read_sides(
    old: Side,
    new: Side,
    mission_time: float | None,
    settings: Mapping[str, float | bool],
    allow_missing: bool = False,
) -> tuple[Model, Model, list[str]]:
    """The old and the new model, and notes on how they were read. One that is missing may count as empty."""
    if [*old.paths, *new.paths].count(STANDARD_INPUT) > 1:
        raise UsageError("standard input can be read only once.")
    missing = [side for side in (old, new) if not side.exists]
    if missing and not (allow_missing and len(missing) == 1):
        hint = " With --allow-missing it counts as an empty model." if len(missing) == 1 else ""
        raise UsageError(f"cannot read {missing[0].typed}: no such file or directory.{hint}")
    notes = [f"the model {side.typed} does not exist, so it counts as an empty model" for side in missing]
    models: dict[int, Model] = {}
    present = [(place, side) for place, side in enumerate((old, new)) if side.exists]
    for place, side in sorted(present, key=lambda pair: pair[1].lacks_mission_time):
        hours = mission_time
        if (
            hours is None
            and models
            and side.lacks_mission_time
            and not (old, new)[1 - place].lacks_mission_time
        ):
            hours = models[1 - place].mission_time
            notes.append(f"having no mission time, {side.typed} takes the other model's, {hours:g}")
        models[place] = read_model(side.paths, files=side.served, mission_time=hours, settings=settings)
        notes += side.notes
    other = next(iter(models.values()))
    empty = Model(other.name, About(Where("", 1)), mission_time=other.mission_time)
    return models.get(0, empty), models.get(1, empty), list(dict.fromkeys(notes))

"""Reads an Open-PSA file into a draft: fault trees, their data and common-cause groups."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from ftq.formats.files import File, Files
from ftq.formats.keywords import FIRST_LEVEL
from ftq.formats.openpsa.elements import RESTORING, ROOT, XFTA_ROOT, Document, Element, with_root
from ftq.formats.openpsa.terms import TOP_SETTINGS, Setting, TermReader
from ftq.formats.text import refusal
from ftq.model.definitions.parts import BasicEvent, CommonCause, Gate, HouseEvent, Parameter, Quantity
from ftq.model.expressions.operators import UNITS
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft, Entry

_Scope = tuple[str, ...]  # the fault tree and the components around a definition

_DATA = ("define-basic-event", "define-house-event", "define-parameter")
_IN_TREE = ("define-gate", *_DATA, "define-component", "define-ccf-group")
_IN_GROUP = ("members", "distribution", "factors", "factor", "beta-detected")
_EVENT_TREE_LAYER = (
    *("define-event-tree", "define-rule", "define-initiating-event", "define-initiating-event-group"),
    *("define-consequence", "define-consequence-group"),
)
_META_LOGIC = ("define-substitution", "define-alignment")
_IN_ROOT = (
    *("define-fault-tree", "model-data", "define-gate", *_DATA, "define-ccf-group"),
    *(*_EVENT_TREE_LAYER, *_META_LOGIC),
)
_RESTORING = f"ftq-(?:{'|'.join(RESTORING)})"
_SCRIPTS = {"xfta": "an XFTA script", "scram": "SCRAM's settings"}  # by their root


def read_xml(file: File, files: Files, draft: Draft) -> None:
    """Declare the definitions of one Open-PSA file in the draft."""
    text = file.text(draft.diagnostics)
    document = Document(with_root(text), file.shown)
    root = document.root
    if root.tag not in (ROOT, XFTA_ROOT):
        cause = f"it starts with <{root.tag}>, not <{ROOT}>"
        if root.tag in _SCRIPTS:
            cause = f"it is {_SCRIPTS[root.tag]}. Give ftq the model files that it names"
        raise refusal(*root.where, f"this is not an Open-PSA model: {cause}.")
    if document.includes:
        from ftq.formats.openpsa.xinclude import splice_includes

        splice_includes(document, file, files, draft)
    for element in document.with_text:
        if element.tag != "label" and element.text:
            cause = f"<{element.tag}> holds the stray text {quote(element.text)}."
            draft.diagnostics.error(element.where, f"{cause} Only a <label> holds text.")
    if document.includes or ("ftq-" in text and re.search(_RESTORING, text)):
        from ftq.formats.openpsa.portable import restore

        restore(root, draft.diagnostics)
    if document.includes or document.has_any(XFTA_ROOT, "mission-time", "true", "false"):
        from ftq.formats.openpsa.dialects import standardise

        standardise(root, draft.diagnostics)
    draft.redefining_files.add(file.shown)
    _Definitions(draft).root(root)


class _Definitions(TermReader):
    """Declares each definition with a function that builds it once all names are known."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._builders: dict[str, tuple[str, Callable[[Entry], object]]] = {
            "define-gate": (kinds.GATE, self._gate),
            "define-basic-event": (kinds.BASIC_EVENT, self._basic_event),
            "define-house-event": (kinds.HOUSE_EVENT, self._house_event),
            "define-parameter": (kinds.PARAMETER, self._parameter),
        }

    def root(self, root: Element) -> None:
        about, body, settings = self.described(
            root, own=(*TOP_SETTINGS, "mission-time", "top", "source-cutoff")
        )
        self.draft.describe(self.attributes(root, optional=("name",)).get("name", ""), about)
        self.require(settings, None)
        if measure := self.measure(settings):
            self.draft.set_measure(measure, root.where)
        for key, text, element in settings:
            if key == "top":
                names = [text] if element.verbatim else text.replace(",", " ").split()
                self.draft.tops += [(name, element.where) for name in names]
            elif key == "mission-time" and (hours := self.number(element, text)):
                self.draft.set_mission_time(hours.value, element.where)
            elif key == "source-cutoff" and (cutoff := self.number(element, text)):
                self.draft.source_cutoff = cutoff.value
        self._contents(root, body)

    def _contents(
        self, parent: Element, body: list[Element], scope: _Scope = (), private: bool = False
    ) -> None:
        """Declare what the root, <model-data>, a fault tree or a component holds."""
        allowed = {ROOT: _IN_ROOT, "model-data": _DATA}.get(parent.tag, _IN_TREE)
        for element in body:
            tag = element.tag
            if tag not in allowed:
                self.unexpected(element, f"in <{parent.tag}>", allowed)
                self.draft.incomplete = True
            elif tag in self._builders:
                self._definition(element, scope, private)
            elif tag == "model-data":
                self.inside(element)
                self._contents(element, self.described(element)[1])
            elif tag == "define-ccf-group":
                self._group(element, scope, private)
            elif tag in _EVENT_TREE_LAYER:
                self._event_tree_layer(element)
            elif tag in _META_LOGIC:
                from ftq.formats.openpsa.meta_logic import MetaLogicReader

                MetaLogicReader(self.draft).declare(element)
            else:
                self._container(element, scope, private)

    def _event_tree_layer(self, element: Element) -> None:
        from ftq.formats.openpsa.end_states import ConsequenceReader, InitiatingReader
        from ftq.formats.openpsa.event_trees import EventTreeReader

        if element.tag.startswith("define-consequence"):
            ConsequenceReader(self.draft).declare(element)
        elif element.tag.startswith("define-initiating-event"):
            InitiatingReader(self.draft).declare(element)
        else:
            EventTreeReader(self.draft).declare(element)

    def _is_private(self, element: Element, found: dict[str, str], inherited: bool) -> bool:
        if "role" not in found:
            return inherited
        return self.choice(element, "role", found["role"], ("public", "private")) == "private"

    def _container(self, element: Element, scope: _Scope, private: bool) -> None:
        found = self.attributes(element, "name", optional=("role",))
        private = self._is_private(element, found, private)
        about, body, _ = self.described(element, scope, private)
        scope = (*scope, found["name"])
        path = ".".join(scope)
        first = self.draft.containers.setdefault(path, about)
        if first is not about and first.where.file == element.file:  # another file may add to it
            self.error(element, f"{quote(path)} is defined twice: it is also at {first.where}. Rename one.")
        self._contents(element, body, scope, private)

    def _definition(self, element: Element, scope: _Scope, private: bool) -> None:
        kind, build = self._builders[element.tag]
        name, unit = element.value.strip() if element.key == "name" else "", None
        if not name:  # there is more to it than a name, or less
            optional = ("role", "unit") if kind == kinds.PARAMETER else ("role",)
            found = self.attributes(element, "name", optional=optional)
            name, unit, private = found["name"], found.get("unit"), self._is_private(element, found, private)
        private = private and bool(scope)
        own = TOP_SETTINGS if kind == kinds.GATE else ()
        about, element.children, settings = self.described(element, scope, private, own)
        if settings:
            build = partial(self._gate, settings=settings)
        entry = self.draft.declare(kind, name, about, build, element)
        if unit:
            entry.unit = self.choice(element, "unit", unit, UNITS)

    def _gate(self, entry: Entry, settings: Sequence[Setting] = ()) -> Gate:
        if settings:
            self.require(settings, entry)  # only now is its name final
        formula = self.one_formula(entry.source, entry.source.children)
        return Gate(formula, entry.about, self.measure(settings) if settings else "")

    def _basic_event(self, entry: Entry) -> BasicEvent:
        body = entry.source.children
        if len(body) == 1 and body[0].tag == "frequency":
            return BasicEvent(None, entry.about, self.frequency(body[0]))
        return BasicEvent(self.one_expression(entry.source, body) if body else None, entry.about)

    def _house_event(self, entry: Entry) -> HouseEvent:
        # The specification makes a house event false unless it says otherwise.
        return HouseEvent(bool(entry.source.children) and self.constant(entry.source), entry.about)

    def _parameter(self, entry: Entry) -> Parameter:
        return Parameter(self.one_expression(entry.source, entry.source.children), entry.unit, entry.about)

    def _group(self, element: Element, scope: _Scope, private: bool) -> None:
        found = self.attributes(element, "name", "model", optional=("role",))
        private = self._is_private(element, found, private) and bool(scope)
        about, body, _ = self.described(element, scope, private)
        parts: dict[str, list[Element]] = {tag: [] for tag in _IN_GROUP}
        for child in self.among(body, parts, "in a common-cause group"):
            parts[child.tag].append(child)
        members = []
        for item in self._listed(parts["members"], "basic-event"):
            member = about._replace(where=item.where)
            members.append(self.draft.declare(kinds.MEMBER, self.attribute(item, "name"), member))

        def build(_: Entry) -> CommonCause:
            model = self.choice(element, "common-cause model", found["model"], FIRST_LEVEL)
            self.only(element, parts["members"], "<members>")
            self.only(element, parts["distribution"], "<distribution>")
            total = self.one_expression(element, [e for d in parts["distribution"] for e in self.inside(d)])
            factors = parts["factor"] + self._listed(parts["factors"], "factor")
            names = tuple(member.name for member in members)
            betas = [child for part in parts["beta-detected"] for child in self.inside(part)]
            detected = self.one_expression(element, betas) if parts["beta-detected"] else None
            return CommonCause(
                model, names, total, self._factors(factors, model, len(names)), about, detected
            )

        self.draft.declare(kinds.GROUP, found["name"], about, build)

    def _listed(self, lists: list[Element], tag: str) -> list[Element]:
        return [
            item for parent in lists for item in self.among(self.inside(parent), (tag,), f"in <{parent.tag}>")
        ]

    def _factors(self, factors: list[Element], model: str, size: int) -> tuple[Quantity, ...]:
        """By rising level. A factor with no level follows the one before it."""
        first = FIRST_LEVEL.get(model, 1)
        level = first - 1
        levelled = []
        for factor in factors:
            given = self.integer(factor, self.attributes(factor, optional=("level",)).get("level", ""))
            level = level + 1 if given is None else given
            levelled.append((level, factor))
        levelled.sort(key=lambda pair: pair[0])
        for due, (level, factor) in enumerate(levelled, first):
            # Files put the one beta factor at level 2 or at the size of the group.
            if model and level != due and (model, level) != ("beta-factor", size):
                self.error(factor, f"this factor has level {level}, but {model} needs level {due} next.")
                break
        return tuple(self.one_expression(factor, factor.children) for _, factor in levelled)

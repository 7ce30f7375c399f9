"""Makes a written document acceptable to other tools, without loss.

A model may hold what the Open-PSA schema or SCRAM refuses, such as a name with a space. That is replaced by
an equivalent on writing, and put back on reading. The original is kept in attributes:

    ftq-name-ID    on <opsa-mef>: the name that ID stands for, wherever it appears
    ftq-term-N     on a definition: its Nth formula or expression before it was rewritten
    ftq-about-N    on a definition: the exact label and attributes of itself (0) or of its Nth path
    ftq-role       on a fault tree or a common-cause group, where the schema allows no role
    ftq-private    on a private house event that a path sets, which only a public one can be: its own name
    ftq-unwrap     on a fault tree that only holds gates that belong to none
    ftq-part-N     on a definition or the root: a child that the schema lacks, such as a frequency

A term or a text that has been edited since is read as it stands.
"""

import json
from collections.abc import Callable, Mapping

from ftq.errors import ModelError
from ftq.formats.openpsa.elements import RESTORING, ROOT, Document, Element
from ftq.formats.openpsa.names import IDENTIFIER
from ftq.formats.openpsa.rewrites import portable_expression, portable_formula
from ftq.formats.openpsa.serialise import descendants, element, one_line
from ftq.model.validation.diagnostics import Diagnostics, quote

_Texts = tuple[str, list[list[str]]]  # a label; the name, value and type of each attribute
_Parts = tuple[list[Element], list[Element]]

_DESCRIPTIONS = ("label", "attributes")
_REWRITES: dict[str, Callable[[Element], Element]] = {
    **dict.fromkeys(("define-gate", "collect-formula", "hypothesis"), portable_formula),
    **dict.fromkeys(
        ("define-basic-event", "define-parameter", "distribution", "factor", "collect-expression", "if"),
        portable_expression,
    ),
}
# What SCRAM's schema has no place for, by the tag of its parent.
_HIDDEN = {
    ROOT: ("define-initiating-event-group", "define-consequence", "define-consequence-group"),
    "define-initiating-event": ("frequency", "gate", "event", "house-event"),
    "define-basic-event": ("frequency",),
    "define-CCF-group": ("beta-detected",),
}
_NAMING = ("name", "event-tree", "functional-event", "state")
_VERBATIM = {"xml:space": "preserve"}  # the reader neither splits nor trims such a text


def make_portable(root: Element, renamed: Mapping[str, str]) -> None:
    """Change the document in place. `renamed` gives the name that each made-up identifier stands for."""
    for owner in reversed(_owners(root)):  # a definition is finished before the root may hide it
        notes = _hide_parts(owner)
        holders, described = _parts(owner)
        for number, holder in enumerate(holders, 1):
            term = _term(holder)
            if term and (rewritten := _REWRITES[holder.tag](term)) is not term:
                holder.children[holder.children.index(term)] = rewritten
                notes[f"term-{number}"] = one_line(term).replace('"', "'")
        for number, part in enumerate(described):
            exact = _texts(part)
            if (allowed := _allowed(exact, part is owner)) != exact:
                set_texts(part, allowed)
                notes[f"about-{number}"] = json.dumps(exact)
        if owner.tag in ("define-fault-tree", "define-CCF-group") and "role" in owner.attributes:
            notes["role"] = owner.attributes.pop("role")
        if owner is root:
            notes |= {f"name-{made}": _spelt(name) for made, name in renamed.items()}
        if notes:
            label, attributes = _texts(owner)
            set_texts(owner, (label, attributes + [[f"ftq-{key}", text, ""] for key, text in notes.items()]))


def _hide_parts(owner: Element) -> dict[str, str]:
    """Remove the children that the schema lacks, and return the notes that hold them."""
    tags = _HIDDEN.get(owner.tag, ())
    texts = [one_line(child) for child in owner.children if child.tag in tags]
    if texts:
        owner.children = [child for child in owner.children if child.tag not in tags]
    return {f"part-{n}": text if "'" in text else text.replace('"', "'") for n, text in enumerate(texts, 1)}


def restore(root: Element, diagnostics: Diagnostics) -> None:
    """Undo `make_portable` in place, on a document that has been parsed."""
    names: dict[str, str] = {}
    owners = _described_owners(root)
    for owner in owners:  # the list grows as hidden definitions come back
        notes = _take_notes(owner)
        parts = _parts(owner) if notes else ([], [])
        for kind, key, note in notes:
            name, text = quote(note.attributes["name"]), note.attributes.get("value", "")
            try:
                if kind == "name":
                    names[key] = str(json.loads(text)) if text.startswith('"') else text
                elif kind == "part":
                    owner.children.append(_located(Document(text, note.file).root, note))
                    owners += _described_owners(owner.children[-1]) if owner is root else []
                elif not _restore_part(owner, parts, kind, key, note):
                    cause = f"what {name} would restore has been edited"
                    diagnostics.warn(note.where, f"{cause}, and is read as it stands. Remove the attribute.")
            except (ModelError, LookupError, TypeError, ValueError, AttributeError, RecursionError):
                diagnostics.error(note.where, f"the attribute {name} is damaged. Remove it.")
    root.children = [
        item for child in root.children for item in (child.children if child.tag == "unwrapped" else [child])
    ]
    for node in descendants(root) if names else ():
        _rename(node, names)


def _restore_part(owner: Element, parts: _Parts, kind: str, key: str, note: Element) -> bool:
    """False if the document has been edited, so that the note no longer fits it."""
    (holders, described), text = parts, note.attributes.get("value", "")
    if kind == "role":
        owner.attributes["role"] = text
    elif kind == "private":
        owner.attributes |= {"name": text, "role": "private"}
    elif kind == "unwrap":
        # Once it says more, or holds a role or a component, it is a fault tree like any other.
        if any(child.tag != "define-gate" or child.has("role") for child in owner.children):
            return False
        owner.tag = "unwrapped"
    elif kind == "term":
        holder, original = holders[int(key) - 1], Document(text, note.file).root
        term = _term(holder)
        if not term or one_line(_located(_REWRITES[holder.tag](original), term)) != one_line(term):
            return False
        holder.children[holder.children.index(term)] = _located(original, term)
    else:
        part, (label, attributes) = described[int(key)], json.loads(text)
        if _allowed((label, attributes), part is owner) != _texts(part):
            return False
        set_texts(part, (label, attributes))
        for child in part.children:
            if child.tag in _DESCRIPTIONS:
                _located(child, note).attributes |= _VERBATIM
    return True


def _take_notes(owner: Element) -> list[tuple[str, str, Element]]:
    """Remove the attributes listed above from a definition, and give the kind and key of each."""
    notes = []
    for group in [child for child in owner.children if child.tag == "attributes"]:
        for item in list(group.children):
            prefix, kind, key, *_ = [*item.attributes.get("name", "").split("-", 2), "", ""]
            if prefix == "ftq" and kind in RESTORING:
                group.children.remove(item)
                notes.append((kind, key, item))
        if not group.children:
            owner.children.remove(group)
    return notes


def _rename(node: Element, names: Mapping[str, str]) -> None:
    """Replace the made-up identifiers in an element by the names that they stand for."""

    def original(path: str) -> str:
        return ".".join(names.get(step, step) for step in path.split("."))

    if node.tag == "attributes":
        items = []
        for item in node.children:
            if item.attributes.get("name") == "ftq-top":
                tops = item.attributes.get("value", "").replace(",", " ").split()
                made = [element(item.tag, name="ftq-top", value=original(top), **_VERBATIM) for top in tops]
                items += [_located(top, item) for top in made] or [item]
            else:
                if item.attributes.get("name") == "ftq-end-state":
                    item.attributes["value"] = original(item.attributes.get("value", ""))
                items.append(item)
        node.children = items
    elif node.tag != "attribute":
        node.attributes |= {key: original(node.attributes[key]) for key in _NAMING if key in node.attributes}


def _owners(root: Element) -> list[Element]:
    """The elements that the schema allows attributes on."""
    return [node for node in descendants(root) if node is root or node.tag.startswith("define-")]


def _described_owners(root: Element) -> list[Element]:
    """The owners that have <attributes>, in the order of the text."""
    found, waiting = [], [root]
    while waiting:
        node = waiting.pop()
        for child in node.children:
            if child.tag == "attributes" and (node is root or node.tag.startswith("define-")):
                found.append(node)
                break
        if node.tag not in ("define-gate", "define-basic-event"):
            waiting += reversed(node.children)
    return found


def _parts(owner: Element) -> _Parts:
    """What holds a term and what may have a label, in the owner but in no definition inside it."""
    own = [owner]
    for node in own:
        if node.tag not in ("define-gate", "collect-formula"):
            own += [child for child in node.children if not child.tag.startswith("define-")]
    paths = [node for node in own if node.tag in ("path", "initial-state")]
    return [node for node in own if node.tag in _REWRITES], [owner, *paths]


def _term(holder: Element) -> Element | None:
    """The formula or expression inside an element."""
    return next((child for child in holder.children if child.tag not in _DESCRIPTIONS), None)


def _texts(node: Element) -> _Texts:
    label = "".join(child.text for child in node.children if child.tag == "label")
    items = [item for child in node.children if child.tag == "attributes" for item in child.children]
    return label, [[item.attributes.get(key, "") for key in ("name", "value", "type")] for item in items]


def set_texts(node: Element, texts: _Texts) -> None:
    """Give an element this label and these attributes, before its other children."""
    label, attributes = texts
    first = []
    if label:
        first.append(element("label"))
        first[0].text = label
    if attributes:
        items = (element("attribute", name=name, value=value, type=kind) for name, value, kind in attributes)
        first.append(element("attributes", items))
    node.children = first + [child for child in node.children if child.tag not in _DESCRIPTIONS]


def _allowed(texts: _Texts, on_definition: bool) -> _Texts:
    """As much of the texts as may stand in the document: one line each, and one attribute of a name."""
    if not on_definition:
        return "", []
    label, attributes = texts
    kept: dict[str, list[str]] = {}
    for name, value, kind in attributes:
        if IDENTIFIER.fullmatch(name) and _printable(value):
            kept.setdefault(name, [name, _printable(value), _printable(kind)])
    return _printable(label), list(kept.values())


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text).strip()


def _spelt(name: str) -> str:
    """A name as an attribute can hold it: as a JSON string if it would not survive otherwise."""
    return name if name.isprintable() and not name.startswith('"') else json.dumps(name)


def _located(made: Element, place: Element) -> Element:
    """Give new elements the file and line of `place`, so that errors point somewhere."""
    for node in descendants(made):
        node.file, node.line, node.tag = place.file, place.line, node.tag.lower()
    return made

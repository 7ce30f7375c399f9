"""Reads the input of SAPHSOLVE, SAPHIRE's solver (.JSInp): one event tree with its fault trees, as JSON.

SAPHIRE has applied its flag sets and linkage rules, and computed each event's value, before it writes this.
The sequences are named TREE-NUMBER, and their sum is an end state that is named as the tree. A file without
sequences has its fault trees as tops.
"""

import re

from ftq.formats.declare import Negated
from ftq.formats.files import File, Files
from ftq.formats.saphire.conventions import Flag, apply_process_flags
from ftq.formats.saphire.event_trees import Condition, ListedSequence, declare_event_tree
from ftq.formats.saphire.json_records import Record, parse_json
from ftq.formats.saphire.saphsolve_logic import (
    Events,
    FaultTree,
    by_number,
    declare_fault_trees,
    has_inputs,
    process_flag,
)
from ftq.formats.text import refusal
from ftq.model.definitions.parts import About
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import GATE, Draft

_ROOT = "saphiresolveinput"
# The keys of each kind of object. Those that are never read are counts, paths and the solver's own state.
_KEYS = {
    kind: frozenset(keys.split())
    for kind, keys in {
        "file": f"version {_ROOT}",
        _ROOT: "header sysgatelist faulttreelist sequencelist eventlist",
        "header": "projectpath eventtree flagnum ftcount fthigh sqcount sqhigh becount behigh mthigh phhigh "
        "truncparam workspacepair iworkspacepair",
        "eventtree": "name number initevent seqphase",
        "truncparam": "ettruncopt fttruncopt sizeopt ettruncval fttruncval sizeval transrepl transzones "
        "translevel usedual dualcutoff",
        "system": "name id gateid gateorig gatepos eventid gatecomp comppos compflag gateflag gatet "
        "bddsuccess done",
        "tree": "ftheader gatelist",
        "ftheader": "ftid gtid evid defflag numgates",
        "sequence": "seqid etid initid qmethod qpasses numlogic blocksize logiclist",
    }.items()
}
# A number in a sequence's "logiclist" is a fault tree's id, plus _USUAL, plus _SUCCESS if the tree succeeds.
_USUAL, _SUCCESS = 1 << 18, 1 << 31
# After a fault tree without gates, SAPHIRE writes a stray comma, and then a stray brace or no comma.
_TREE_WITHOUT_GATES = re.compile(r'("ftheader"\s*:\s*\{[^{}]*+\})(\s*,\s*\}[\s},]*+)(?=([{\]]))')


def read_saphsolve(file: File, files: Files, draft: Draft) -> None:
    root = parse_json(_mended(file.text(draft.diagnostics)), file.shown)
    content = root.record(_ROOT)
    header = content.record("header")
    for record, kind in ((root, "file"), (content, _ROOT), (header, "header")):
        record.allow(_KEYS[kind])
    events = Events(content.records("eventlist"), draft)
    trees, flags = _fault_trees(content, events, draft)
    with_gates = [tree for tree in trees.values() if tree.gates]
    _require_own_names(with_gates, draft)
    declare_fault_trees(with_gates, events, draft)
    sequences = by_number(content.records("sequencelist"), "seqid", "sequence")
    initiator = _declare_event_tree(header, sequences, trees, events, draft) if sequences else None
    if not sequences:
        draft.tops += [(tree.name, tree.where) for tree in with_gates]
    events.declare(initiator)
    apply_process_flags(flags, draft)
    if "truncparam" in header.fields:
        _read_truncation(header.record("truncparam"), "et" if sequences else "ft", draft)


def _mended(text: str) -> str:
    """The text as valid JSON, with every line where it was."""

    def closed(match: re.Match[str]) -> str:
        return match[1] + ("}," if match[3] == "{" else "}") + "\n" * match[2].count("\n")

    return _TREE_WITHOUT_GATES.sub(closed, text)


def _fault_trees(
    content: Record, events: Events, draft: Draft
) -> tuple[dict[int, FaultTree], dict[str, Flag]]:
    """The fault trees by number, and their process flags by name."""
    systems = by_number(content.records("sysgatelist"), "id", "fault tree")
    listed = content.records("faulttreelist")
    headers = by_number([record.record("ftheader") for record in listed], "ftid", "fault tree")
    trees: dict[int, FaultTree] = {}
    flags: dict[str, Flag] = {}
    for record in listed:
        header = record.record("ftheader")
        number = header.integer("ftid")
        if number not in systems:
            raise header.error("ftid", f'fault tree {number} is not in the "sysgatelist".')
        system = systems[number]
        for part, kind in ((record, "tree"), (headers[number], "ftheader"), (system, "system")):
            part.allow(_KEYS[kind])
        gates = by_number(record.records("gatelist"), "gateid", "gate")
        if len(gates) == 1 and not any(map(has_inputs, gates.values())):
            gates = {}
        tree = FaultTree(
            system.name("name"), header.integer("gtid"), header.integer("evid"), gates, header.where
        )
        _check_fault_tree(tree, header, system, draft)
        if not gates:
            tree = tree._replace(name=events.use(tree.event, header, "evid"))
        trees[number] = tree
        event = events.records.get(tree.event)
        if flag := process_flag(system, "gatet") or (event and process_flag(event, "processf")):
            flags[tree.name] = Flag(flag, event.number("value").value if event else None, system.where)
    return trees, flags


def _check_fault_tree(tree: FaultTree, header: Record, system: Record, draft: Draft) -> None:
    subject = f"fault tree {quote(tree.name)}"
    if tree.gates and tree.top not in tree.gates:
        raise header.error("gtid", f"the top of {subject} is gate {tree.top}, which it does not define.")
    for key in ("compflag", "gateflag"):
        if flag := system.word(key):
            raise system.error(key, f'{subject} has the "{key}" {quote(flag)}, which is not supported.')
    if header.word("defflag") not in ("", "0"):
        text = (
            f'{subject} names a flag set ("defflag"), but the file holds none. Its logic is taken as it is.'
        )
        draft.diagnostics.warn(header.where_is("defflag"), text)


def _require_own_names(trees: list[FaultTree], draft: Draft) -> None:
    """Give one error, not hundreds, where two event trees of a plant were named as one model."""
    for tree in trees:
        if other := draft.find(GATE, tree.name):
            text = f"fault tree {quote(tree.name)} is also defined at {other.about.where}."
            advice = "Each SAPHSOLVE file is a whole model: `ftq batch` takes several."
            raise refusal(*tree.where, f"{text} {advice}")


def _declare_event_tree(
    header: Record, sequences: dict[int, Record], trees: dict[int, FaultTree], events: Events, draft: Draft
) -> int:
    """Declare the event tree, and return the number of its initiator."""
    event_tree = header.record("eventtree")
    event_tree.allow(_KEYS["eventtree"])
    name, initiator = event_tree.name("name"), event_tree.integer("initevent")
    listed = []
    for number, record in sorted(sequences.items()):
        record.allow(_KEYS["sequence"])
        if "initid" in record.fields and record.integer("initid") != initiator:
            text = f"sequence {number} has another initiator than its event tree, which is not supported."
            raise record.error("initid", text)
        listed.append(
            ListedSequence(f"{name}-{number}", _conditions(record, trees), name, About(record.where))
        )
    about = About(event_tree.where)
    draft.describe(name, about)
    declare_event_tree(draft, name, about, listed, events.use(initiator, event_tree, "initevent"))
    draft.tops += [(top, about.where) for top in (*(sequence.name for sequence in listed), name)]
    return initiator


def _conditions(sequence: Record, trees: dict[int, FaultTree]) -> list[Condition]:
    codes = sequence.integers("logiclist")
    count = sequence.integer("numlogic") if "numlogic" in sequence.fields else len(codes)
    if count != len(codes):
        raise sequence.error(
            "numlogic", f"the sequence should list {count} fault trees, but has {len(codes)}."
        )
    conditions: list[Condition] = []
    for code in codes:
        number = code % _USUAL
        if (code - number) & ~_SUCCESS not in (0, _USUAL):
            text = f'{code} in the "logiclist" is not understood: it holds more than a tree and its state.'
            raise sequence.error("logiclist", text)
        if number not in trees:
            text = f'the sequence uses fault tree {number}, which is not in the "faulttreelist".'
            raise sequence.error("logiclist", text)
        conditions.append(Negated(trees[number].name) if code & _SUCCESS else trees[number].name)
    return conditions


def _read_truncation(truncation: Record, prefix: str, draft: Draft) -> None:
    """Note SAPHIRE's cut-off: for event trees if the prefix is "et", and for fault trees if it is "ft"."""
    truncation.allow(_KEYS["truncparam"])
    for key in ("transrepl", "transzones"):
        if truncation.fields.get(key):
            raise truncation.error(
                key, f'"{key}" asks for transformations of events, which are not supported.'
            )
    option, value = truncation.word(f"{prefix}truncopt"), f"{prefix}truncval"
    others = []
    if option in ("", "NormalProbCutOff", "GlobalProbCutOff"):
        cutoff = truncation.number(value).value if value in truncation.fields else 0
        if cutoff < 0:
            raise truncation.error(value, f"the cut-off is {cutoff:g}, but cannot be negative.")
        draft.source_cutoff = cutoff or None
    elif not option.startswith("No"):
        others.append(f"{prefix}truncopt")
    if truncation.word("sizeopt") not in ("", "ENoTrunc"):
        others.append("sizeopt")
    if truncation.fields.get("usedual"):
        others.append("usedual")
    for key in others:
        text = f'SAPHIRE also dropped cut sets as "{key}" says. ftq does not, so it may find more.'
        draft.diagnostics.warn(truncation.where_is(key), text)

"""An input past each limit of docs/limits.md. Each must be refused quickly, and in little memory."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.sweep.process import Conditions, run
from ftq.limits import formats, model

_NODES, _DEEP = formats.MAX_DOCUMENT_NODES, 100_000
_TREE = "gates:\n  top: {or: [a, b]}\nevents: {a: 0.1, b: 0.1}\n"
_XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
_SCHEMAS = "http://schemas.openxmlformats.org"

Files = dict[str, str | bytes | int]  # by name, the model's first. A number is a size, in zero bytes


class Oversized(NamedTuple):
    """Files that pass a limit, and a part of the message that must refuse them."""

    name: str
    says: str
    files: Callable[[], Files]
    command: str = "validate"
    seconds: float = 2  # of the processor
    megabytes: float = 300


def refused(case: Oversized) -> Iterator[str]:
    """The faults in how ftq refuses the input."""
    with TemporaryDirectory() as folder:
        first = _write(case.files(), Path(folder))
        found = run([case.command, str(first)], Conditions())
    if found.code != 2 or case.says not in found.err:
        yield f"exit code {found.code}: {found.err[-300:]!r}"
    if found.seconds > case.seconds or found.megabytes > case.megabytes:
        yield f"it took {found.seconds:.1f} s of processor time and {found.megabytes:.0f} MB"


def _write(files: Files, folder: Path) -> Path:
    for name, content in files.items():
        with open(folder / name, "wb") as stream:
            if isinstance(content, int):
                stream.truncate(content)
            else:
                stream.write(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files))


def _names(count: int, prefix: str = "e") -> str:
    return ", ".join(f"{prefix}{number}" for number in range(count))


def _aliases() -> Files:
    levels = "".join(f"  g{n}: &g{n} {{or: [*g{n - 1}, *g{n - 1}]}}\n" for n in range(1, 30))
    return {"m.yaml": f"gates:\n  g0: &g0 {{or: [a, b]}}\n{levels}"}


def _includes() -> Files:
    parts = {f"p{number}.yaml": f"events: {{e{number}: 0.1}}" for number in range(formats.MAX_INCLUDES + 1)}
    return {"m.yaml": f"include: [{', '.join(parts)}]\n{_TREE}", **parts}


def _fragments() -> Files:
    depth = range(formats.MAX_INCLUDE_DEPTH + 3)
    parts = {f"p{n}.xml": f'<or {_XI}><xi:include href="p{n + 1}.xml"/></or>' for n in depth}
    gate = '<define-gate name="g"><xi:include href="p0.xml"/></define-gate>'
    return {
        "m.xml": f'<opsa-mef {_XI}><define-fault-tree name="t">{gate}</define-fault-tree></opsa-mef>',
        **parts,
    }


def _common_causes(groups: int, members: int) -> Files:
    data = f"model: MGL, probability: 0.1, factors: {[0.1] * (members - 1)}"
    lines = (f"  c{n}: {{members: [{_names(members, f'e{n}-')}], {data}}}" for n in range(groups))
    return {"m.yaml": "gates:\n  top: {or: [e0-0, e0-1]}\ncommon-causes:\n" + "\n".join(lines)}


def _phases() -> Files:
    count = model.MAX_PHASES + 1
    phases = ", ".join(f"p{number}: {1 / count}" for number in range(count))
    return {"m.yaml": f"{_TREE}alignments:\n  year:\n    phases: {{{phases}}}\n"}


def _paths() -> Files:
    """Each branch forks into the next twice."""
    forks = range(30)
    events = "".join(f'<define-functional-event name="f{n}"/>' for n in forks)
    branches = "".join(
        f'<define-branch name="b{n}"><fork functional-event="f{n}">'
        + "".join(f'<path state="{state}"><branch name="b{n + 1}"/></path>' for state in ("up", "down"))
        + "</fork></define-branch>"
        for n in forks
    )
    return {
        "m.xml": '<opsa-mef><define-initiating-event name="i" event-tree="t"/><define-event-tree name="t">'
        f'{events}<define-sequence name="s"/>{branches}'
        f'<define-branch name="b{len(forks)}"><sequence name="s"/></define-branch>'
        '<initial-state><branch name="b0"/></initial-state></define-event-tree></opsa-mef>'
    }


def _substitution() -> Files:
    """The first gate fixes an order in which the second has no small diagram."""
    pairs = ", ".join(f"{{and: [a{n}, b{n}]}}" for n in range(30))
    everything = f"{_names(30, 'a')}, {_names(30, 'b')}"
    events = "".join(f"  {name}: 0.1\n" for name in f"{everything}, c".split(", "))
    rule = "{hypothesis: {and: [a0, b0]}, source: [a0], target: c}"
    top = f"{{or: [{{and: [{everything}]}}, {pairs}]}}"
    return {"m.yaml": f"gates:\n  top: {top}\nevents:\n{events}substitutions:\n  s: {rule}\n"}


def _workbook(rows: str) -> Files:
    main, office = (
        f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"',
        f"{_SCHEMAS}/officeDocument/2006/relationships",
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    parts = {
        "[Content_Types].xml": f'<Types><Override PartName="/xl/workbook.xml" ContentType="{kind}"/></Types>',
        "xl/workbook.xml": f'<workbook {main} xmlns:r="{office}">'
        '<sheets><sheet name="S" sheetId="1" r:id="r"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>"
        f'<Relationship Id="r" Type="{office}/worksheet" Target="sheet.xml"/></Relationships>',
        "xl/sheet.xml": f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>",
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return {"m.xlsx": packed.getvalue()}


def _far_cells() -> Files:
    return _workbook("".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 1300)))


def _tests() -> Files:
    event = "{periodic-test: {rate: 1e-5, interval: 1e-3}}"
    return {"m.yaml": f"gates:\n  top: {{or: [a, b]}}\nevents: {{a: {event}, b: 0.1}}\n"}


_BYTES, _COUNT, _NESTED = "128 MiB", f"{_NODES:,}", "nest"
_SAPHSOLVE = '{"saphiresolveinput": '

CASES = (
    Oversized("bytes", _BYTES, lambda: {"m.yaml": formats.MAX_MODEL_BYTES + 1}),
    Oversized("bytes, included", _BYTES, lambda: {"m.yaml": "include: [p.yaml]", "p.yaml": 2**32}),
    Oversized("bytes, gzipped", _BYTES, lambda: {"m.xml.gz": gzip.compress(b" " * 2**20) * 200}),
    Oversized("bytes, in a workbook", _BYTES, lambda: _workbook(" " * formats.MAX_MODEL_BYTES)),
    Oversized("YAML values", _COUNT, lambda: {"m.yaml": f"gates:\n  top: {{or: [{'a, ' * _NODES}b]}}"}),
    Oversized("YAML lines", _COUNT, lambda: {"m.yaml": "gates:\n  top:\n    or:\n" + "    - a\n" * _NODES}),
    Oversized("XML elements", _COUNT, lambda: {"m.xml": f"<opsa-mef>{'<label/>' * _NODES}</opsa-mef>"}),
    Oversized("SAPHSOLVE values", _COUNT, lambda: {"m.JSInp": f"{_SAPHSOLVE}[{'1,' * _NODES}1]}}"}),
    Oversized("MAR-D fields", _COUNT, lambda: {"m.MARD": "m.FTL\n", "m.FTL": "A,1,1\n" * (_NODES // 2)}),
    Oversized("FTAP words", _COUNT, lambda: {"m.ftp": "G + A B\n" * (_NODES // 3) + "ENDTREE\n"}),
    Oversized("Galileo words", _COUNT, lambda: {"m.dft": "toplevel G;\n" + "G or A B;\n" * (_NODES // 3)}),
    Oversized("CSV words", _COUNT, lambda: {"m.csv": "name,probability\n" + "a,1\n" * _NODES}, "quantify"),
    Oversized("workbook elements", _COUNT, lambda: _workbook("<row/>" * _NODES), "quantify"),
    Oversized("workbook cells", f"{formats.MAX_TABLE_CELLS:,}", _far_cells, "quantify"),
    Oversized("YAML nesting", _NESTED, lambda: {"m.yaml": f"gates:\n  g: {'{not: ' * _DEEP}a{'}' * _DEEP}"}),
    Oversized("XML nesting", _NESTED, lambda: {"m.xml": "<opsa-mef>" + "<not>" * _DEEP}),
    Oversized("SAPHSOLVE nesting", _NESTED, lambda: {"m.JSInp": _SAPHSOLVE + "[" * _DEEP}),
    Oversized("aliases", f"{formats.MAX_ALIASED_VALUES:,}", _aliases),
    Oversized("includes", "includes", _includes),
    Oversized("fragments", str(formats.MAX_INCLUDE_DEPTH), _fragments),
    Oversized("members of a group", "members", lambda: _common_causes(1, model.MAX_CCF_MEMBERS + 1)),
    Oversized("events of a group", f"{model.MAX_CCF_EVENTS_PER_GROUP:,}", lambda: _common_causes(1, 17)),
    Oversized("events of all groups", f"{model.MAX_CCF_EVENTS:,}", lambda: _common_causes(16, 16)),
    Oversized("phases", "phases", _phases),
    Oversized("paths", f"{model.MAX_EVENT_TREE_STEPS:,}", _paths),
    # A cap on work, which shows only once that work is done.
    Oversized("substitution", "substitution", _substitution, seconds=10),
    Oversized("periodic tests", f"{model.MAX_PERIODIC_TESTS:,}", _tests, "curve"),
)

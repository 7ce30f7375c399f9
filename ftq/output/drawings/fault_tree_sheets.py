"""A fault tree in sheets. A gate with too many inputs for one sheet continues on the next."""

from collections.abc import Collection

from ftq.analyses.tree_view.outline import Node, Outline
from ftq.budget import Budget
from ftq.output.drawings import symbols
from ftq.output.drawings.fault_tree import Box, box_of, figure, place
from ftq.output.drawings.sheets import Sheet, fits_page, partition, places_on

_MOST_INPUTS = 100  # no more fit below one gate


def fault_tree_sheets(tree: Outline, digits: int, key: str, budget: Budget) -> list[Sheet]:
    """The sheets in the order of their transfer numbers. `key` keeps the links of one document apart."""
    nodes, boxes = list(tree.nodes), []
    for node in nodes:
        budget.check()
        boxes.append(box_of(node, digits))
    _continue_wide_gates(nodes, boxes, digits, budget)
    inputs = [node.inputs for node in nodes]

    def fits(first: int, opened: Collection[int]) -> bool:
        budget.check()
        shown = places_on(inputs, first, opened)
        return fits_page(*place(list(shown.values()), [boxes[index] for index in shown]).size)

    parts = [places_on(inputs, *sheet) for sheet in partition(inputs, fits)]
    firsts = {next(iter(part)) for part in parts[1:]}
    targets = [i for part in parts for i, own in part.items() if own and (nodes[i].transfer or i in firsts)]
    numbers = {index: number for number, index in enumerate(targets, 1)}
    shared = {nodes[index].transfer: number for index, number in numbers.items() if nodes[index].transfer}
    links, sheets = symbols.Links(key), list[Sheet]()
    for part in parts:
        shown = [
            nodes[index]._replace(
                kind="transfer" if inputs[index] and not own else nodes[index].kind,
                inputs=own,
                transfer=numbers.get(index) or shared.get(nodes[index].transfer, 0),
            )
            for index, own in part.items()
        ]
        caption = symbols.transfer_caption([node.transfer for node in shown if node.transfer and node.inputs])
        picture = figure(shown, [boxes[index] for index in part], links, budget)
        sheets.append(Sheet(caption if sheets else "", picture))
    return sheets


def _continue_wide_gates(nodes: list[Node], boxes: list[Box], digits: int, budget: Budget) -> None:
    """Move the inputs that do not fit on a gate's sheet under a new node, which has no connective."""
    names: dict[int, str] = {}
    for index, gate in enumerate(nodes):  # the list grows as it is read
        budget.check()
        count = min(len(gate.inputs), _MOST_INPUTS)
        while count > 2 and not _fit_below(boxes[index], [boxes[inner] for inner in gate.inputs[:count]]):
            count = count * 9 // 10
        if count < len(gate.inputs):
            name = names[len(nodes)] = names.get(index) or gate.name or "this gate"
            nodes[index] = gate._replace(inputs=[*gate.inputs[: count - 1], len(nodes)])
            rest = gate.inputs[count - 1 :]
            nodes.append(Node("gate", "", f"Further inputs of {name}", False, gate.depth + 1, inputs=rest))
            boxes.append(box_of(nodes[-1], digits))


def _fit_below(gate: Box, inputs: list[Box]) -> bool:
    shape = [range(1, len(inputs) + 1), *[range(0)] * len(inputs)]
    return fits_page(*place(shape, [gate, *inputs]).size)

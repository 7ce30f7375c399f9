"""Reads the event trees, initiating events, end states and rules of a YAML model into a draft."""

from ftq.formats.keywords import BRANCH_ENDS, GOTO_KINDS, INSTRUCTIONS
from ftq.formats.yaml.nodes import List, Map, Node, Scalar
from ftq.formats.yaml.terms import ABOUT_KEYS, Fields, TermReader
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.parts import About
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import either, quote
from ftq.model.validation.draft import Draft, Entry

TREE_KEYS = ("functional-events", "sequences", "branches", "start", *ABOUT_KEYS)
INITIATING_EVENT_KEYS = ("event-tree", "frequency", "per", "event", *ABOUT_KEYS)
INITIATING_GROUP_KEYS = ("event-tree", "members", *ABOUT_KEYS)
END_STATE_KEYS = ("sequences", "end-states", "measure", *ABOUT_KEYS)
OUTCOME_KEYS = ("sequence", "initiating-event")
RULE_KEYS = ("do", *ABOUT_KEYS)
SEQUENCE_KEYS = ("end-state", *RULE_KEYS)
BRANCH_KEYS = ("do", *BRANCH_ENDS, "paths", *ABOUT_KEYS)
INSTRUCTION_KEYS = (*INSTRUCTIONS, "then", "else")


def declare_event_trees(fields: Fields, draft: Draft) -> None:
    reader = _Reader(draft)
    for key, node in reader.pairs(fields.get("initiating-events"), '"initiating-events"'):
        reader.declare_initiating_event(key, node)
    for key, node in reader.pairs(fields.get("initiating-groups"), '"initiating-groups"'):
        reader.declare_initiating_group(key, node)
    for key, node in reader.pairs(fields.get("end-states"), '"end-states"'):
        reader.declare_end_state(key, node)
    for key, node in reader.pairs(fields.get("rules"), '"rules"'):
        reader.declare_rule(kinds.RULE, key, node)
    for key, node in reader.pairs(fields.get("event-trees"), '"event-trees"'):
        _TreeReader(draft, key).declare(node)


class _Reader(TermReader):
    """Reads what belongs to no one tree: initiating events, end states, rules and instructions."""

    def declare_initiating_event(self, key: Scalar, node: Node) -> None:
        fields = self.fields(node, f"initiating event {quote(key.text)}", INITIATING_EVENT_KEYS)

        def build(entry: Entry) -> trees.InitiatingEvent:
            self.one_of(key, fields, str(entry), ("frequency", "event"))
            event = self.refer(kinds.INPUTS, fields["event"]) if "event" in fields else None
            return trees.InitiatingEvent(self._started(fields), entry.about, self.frequency(fields), event)

        self.draft.declare(kinds.INITIATING_EVENT, self.name(key), self.about(key, fields), build)

    def declare_initiating_group(self, key: Scalar, node: Node) -> None:
        what = f"{kinds.INITIATING_GROUP} {quote(key.text)}"
        fields = self.fields(node, what, INITIATING_GROUP_KEYS, required=("members",))

        def build(entry: Entry) -> trees.InitiatingGroup:
            members = tuple(self.refer(kinds.INITIATING, item) for item in self.items(fields.get("members")))
            return trees.InitiatingGroup(self._started(fields), members, entry.about)

        self.draft.declare(kinds.INITIATING_GROUP, self.name(key), self.about(key, fields), build)

    def _started(self, fields: Fields) -> str | None:
        tree = fields.get("event-tree")
        return self.draft.started_tree(self.name(tree), tree.where) if tree else None

    def declare_end_state(self, key: Scalar, node: Node) -> None:
        fields = self.fields(node, f"{kinds.END_STATE} {quote(key.text)}", END_STATE_KEYS)

        def build(entry: Entry) -> trees.EndState:
            outcomes = tuple(map(self._outcome, self.items(fields.get("sequences"))))
            inner = tuple(
                self.refer((kinds.END_STATE,), item) for item in self.items(fields.get("end-states"))
            )
            return trees.EndState(outcomes, inner, entry.about, self.measure(fields))

        self.draft.declare(kinds.END_STATE, self.name(key), self.about(key, fields), build)

    def _outcome(self, node: Node) -> trees.Outcome:
        """A name is short for `{sequence: name}`, which follows any initiating event."""
        fields: Fields = {"sequence": node}
        if isinstance(node, Map):
            fields = self.fields(node, "a sequence of an end state", OUTCOME_KEYS, required=("sequence",))
        sequence, after = map(fields.get, OUTCOME_KEYS)
        return trees.Outcome(
            self.refer((kinds.SEQUENCE,), sequence) if sequence else "",
            self.refer(kinds.INITIATING, after) if after else None,
        )

    def declare_rule(self, kind: str, key: Node, node: Node) -> Entry:
        """A rule or a sequence. A list is short for `{do: list}`."""
        name, is_list = self.name(key), isinstance(node, List)
        known = SEQUENCE_KEYS if kind == kinds.SEQUENCE else RULE_KEYS
        fields = {"do": node} if is_list else self.fields(node, f"{kind} {quote(name)}", known)
        if ends := fields.get("end-state"):
            for item in self.items(ends) or [ends]:
                if end_state := self.name(item):
                    self.draft.add_outcome(end_state, name, item.where)
        return self.draft.declare(kind, name, self.about(key, fields), self._rule, fields.get("do"))

    def _rule(self, entry: Entry) -> trees.Rule:
        return trees.Rule(self.instructions(entry.source), entry.about)

    def instructions(self, node: Node | None) -> tuple[trees.Instruction, ...]:
        found: list[trees.Instruction] = []
        for item in self.items(node):
            errors = self.diagnostics.error_count
            fields = self.fields(item, "an instruction", INSTRUCTION_KEYS)
            head = self.one_of(item, fields, "an instruction", INSTRUCTIONS)
            if self.diagnostics.error_count > errors:
                continue
            if head is None:
                self.error(item, f"an instruction needs one of the keys {either(INSTRUCTIONS)}.")
            elif (head == "if") != ("then" in fields) or (head != "if" and "else" in fields):
                self.error(item, '"if" goes with "then", and perhaps "else".')
            else:
                found += self._instruction(head, fields)
        return tuple(found)

    def _instruction(self, head: str, fields: Fields) -> list[trees.Instruction]:
        node = fields[head]
        if head == "collect-formula":
            return [trees.CollectFormula(self.formula(node), node.where)]
        if head == "collect-expression":
            return [trees.CollectExpression(self.expression(node), node.where)]
        if head == "if":
            then, otherwise = self.instructions(fields["then"]), self.instructions(fields.get("else"))
            return [trees.If(self.expression(node), then, otherwise, node.where)]
        if head == "set-house-event":
            if not isinstance(node, Map) or not node.pairs:
                self.expected(node, "house events and their states, as in {bypass: true}")
                return []
            return [
                trees.SetHouse(self.refer((kinds.HOUSE_EVENT,), key), self.truth(state), key.where)
                for key, state in node.pairs.values()
            ]
        return [self.goto(head, node)]

    def goto(self, head: str, node: Node, tree: str = "") -> trees.Goto:
        """A reference to a rule, an event tree, a sequence, or a branch of `tree`."""
        return trees.Goto(head, self.refer((GOTO_KINDS[head],), node, tree), node.where)


class _TreeReader(_Reader):
    """Reads one event tree."""

    def __init__(self, draft: Draft, key: Scalar) -> None:
        super().__init__(draft)
        self._key = key
        self._tree = self.name(key)
        self._functional_events: dict[str, About] = {}

    def declare(self, node: Node) -> None:
        fields = self.fields(node, f"event tree {quote(self._tree)}", TREE_KEYS, required=("start",))
        for key, item in self._named(fields, "functional-events"):
            about = self.about(key, self.fields(item, "a functional event", ABOUT_KEYS))
            self.draft.add_functional_event(self._functional_events, self.name(key), about)
        sequences = [self.declare_rule(kinds.SEQUENCE, *pair) for pair in self._named(fields, "sequences")]
        branches = [self._declare_branch(*pair) for pair in self.pairs(fields.get("branches"), '"branches"')]

        def build(entry: Entry) -> trees.EventTree | None:
            if "start" not in fields:
                entry.broken = True
                return None
            return trees.EventTree(
                self._functional_events,
                {sequence.name: sequence.value for sequence in sequences},
                {branch.name: branch.value for branch in branches},
                self._branch(fields["start"]),
                entry.about,
            )

        self.draft.declare(kinds.EVENT_TREE, self._tree, self.about(self._key, fields), build)

    def _named(self, fields: Fields, section: str) -> list[tuple[Node, Node]]:
        """Names with their definitions. A list of names is short for definitions that say nothing."""
        node = fields.get(section)
        if isinstance(node, List):
            return [(item, Map({}, *item.where)) for item in node.items]
        return list(self.pairs(node, quote(section)))

    def _declare_branch(self, key: Scalar, node: Node) -> Entry:
        name, about = self.name(key), About(key.where)
        return self.draft.declare(kinds.BRANCH, name, about, lambda _: self._branch(node), tree=self._tree)

    def _branch(self, node: Node) -> trees.Branch:
        errors = self.diagnostics.error_count
        fields = self.fields(node, "a branch", BRANCH_KEYS)
        head = self.one_of(node, fields, "a branch", BRANCH_ENDS)
        complete = head is not None and (head == "fork") == ("paths" in fields)
        if not complete and self.diagnostics.error_count == errors:
            self.error(node, 'a branch ends in a "sequence", a "branch", or a "fork" with its "paths".')
        end = self._end(head, fields) if head and complete else trees.Goto("sequence", "", node.where)
        return trees.Branch(self.instructions(fields.get("do")), end, self.about(node, fields))

    def _end(self, head: str, fields: Fields) -> trees.Fork | trees.Goto:
        node = fields[head]
        if head != "fork":
            return self.goto(head, node, self._tree if head == "branch" else "")
        event = self.name(node)
        given = self.pairs(fields["paths"], '"paths"')
        paths = {self.name(state): self._branch(path) for state, path in given}
        self.draft.check_fork(self._functional_events, event, paths, node.where)
        return trees.Fork(event, paths, node.where)

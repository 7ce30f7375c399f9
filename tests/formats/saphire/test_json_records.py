import pytest

from ftq.errors import ModelError
from ftq.formats.saphire import json_records
from ftq.formats.saphire.json_records import parse_json

TEXT = '{"path": "a}\\"{\\\\",\n"inner": [\n{"key": 1},\n{"other": {"key": 2},\n"key": 3}],\n"key": 4}'


def test_objects_and_keys_know_their_lines_past_braces_in_strings():
    root = parse_json(TEXT, "m")
    first, second = root.records("inner")
    assert [record.where.line for record in (root, first, second)] == [1, 3, 4]
    assert [record.where_is("key").line for record in (root, first, second)] == [6, 3, 5]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('{"a": 1,\n"a": 2}', 2, 'the key "a" is given twice'),
        ('{"a":\n[1, 2\n', 3, "not valid JSON"),
        ("[1]", 1, "one JSON object"),
        ('{"a":\n' * 200 + "1" + "}" * 200, 129, "nested"),
        ("[" * 100_000, 1, "nested"),
        ('{"a":\n' + "9" * 5000 + "}", 2, "too many digits"),
    ],
    ids=range(6),
)
def test_errors(text, line, words):
    with pytest.raises(ModelError) as caught:
        parse_json(text, "m")
    ((where, message),) = caught.value.messages
    assert where.line == line and words in message


def test_the_number_of_values_is_limited(monkeypatch):
    monkeypatch.setattr(json_records, "MAX_DOCUMENT_NODES", 5)
    with pytest.raises(ModelError, match="more than 5 values"):
        parse_json(TEXT, "m")

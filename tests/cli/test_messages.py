"""What goes to standard error."""

import pytest

from ftq.cli.printer import Printer
from tests.conftest import SAMPLES


def test_a_message_holds_no_control_character_of_the_users(cli, write):
    outcome = cli("quantify", write("m.yaml", 'gates: {top: {or: ["\\e[31mred", b]}}\nevents: {b: 0.1}'))
    assert outcome.code == 2 and "[31mred" in outcome.err and "\x1b" not in outcome.err


@pytest.mark.parametrize(
    ("format", "path", "expected"),
    [("table", None, ""), ("csv", None, "ftq: top: partial\n"), ("table", "result", "ftq: top: partial\n")],
)
def test_notes_go_to_standard_error_unless_they_are_on_the_screen(capsys, format, path, expected):
    Printer(format, path, 6).print_notes([("top", ["partial"])])
    assert capsys.readouterr().err == expected


def test_a_message_about_an_option_holds_no_control_character(cli):
    outcome = cli("quantify", SAMPLES / "platz.yaml", "-m '\x1b[31mred'")
    assert outcome.code == 2 and "[31mred" in outcome.err and "\x1b" not in outcome.err

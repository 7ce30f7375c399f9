"""The table of commands, their declarations, and the help that is made from them."""

import pkgutil
import re

import pytest

from ftq.cli import commands
from ftq.cli.commands import COMMANDS, load


def test_every_file_is_in_the_table():
    assert {module.name for module in pkgutil.iter_modules(commands.__path__)} == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_no_flag_or_parameter_is_declared_twice(name):
    options = load(name).options
    names = [word for option in options for word in (option.key, *option.flags.split(" "))]
    assert len(names) == len(set(names))


def test_help_shows_ranges_and_choices(cli):
    out = cli("quantify --help").out
    assert "[1<=x<=17]" in out and "--format [table|json|csv|markdown" in out


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_80_columns(cli, name):
    outcome = cli(name, "--help")
    assert outcome.code == 0 and max(map(len, outcome.out.splitlines())) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_with_options_that_exist(name):
    command = load(name)
    examples = re.findall(rf"^ +ftq {name}\b([^&>\n]*)", command.help, re.MULTILINE)
    known = {flag for option in command.options for flag in option.flags.split()}
    assert examples and {word for line in examples for word in line.split() if word[0] == "-"} <= known


def test_an_option_means_the_same_in_every_command():
    meanings = {}
    for name in COMMANDS:
        for option in load(name).options:
            if option.flags not in ("", "--format"):
                assert meanings.setdefault(option.flags.split()[-1], option) == option, name

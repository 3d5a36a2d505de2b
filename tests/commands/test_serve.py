import socket

import pytest
from panel.command.serve import Serve

from needles.cli import main


def test_it_listens_on_loopback_and_passes_other_options_on(monkeypatch):
    calls = []
    monkeypatch.setattr(Serve, "invoke", lambda _, options: calls.append(options))
    assert main(["serve", "--port", "0", "--prefix", "lab"]) == 0
    (options,) = calls
    assert (options.address, options.prefix) == ("127.0.0.1", "lab")
    assert options.port > 0


@pytest.mark.parametrize("port", ["70000", "web", "-1"])
def test_a_bad_port_is_named(port, capsys):
    assert main(["serve", "--port", port]) == 2
    assert "port must be a whole number from 0 to 65535" in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "is in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        ({"NEEDLES_MAX_RUNS": "0"}, [], "NEEDLES_MAX_RUNS must be a whole number from 1"),
        ({"NEEDLES_MAX_MEMORY_MB": "2G"}, [], "NEEDLES_MAX_MEMORY_MB must be a whole number"),
        ({"PANEL_BASIC_AUTH": "Missing.json"}, [], "accounts Missing.json does not exist"),
        ({}, ["--num-procs", "2"], "visitors share one process"),
    ],
)
def test_a_bad_setting_is_named_before_the_start(variables, options, message, monkeypatch, capsys):
    monkeypatch.setattr(Serve, "invoke", lambda *_: None)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert main(["serve", "--port", "0", *options]) == 2
    assert message in capsys.readouterr().err

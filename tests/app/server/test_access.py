import socket
from types import SimpleNamespace

import pytest

from app.server.hosts import is_known
from app.server.login import Guesses, _senders
from needles.accounts import check_accounts
from needles.errors import InputError

ORIGINS = ["Lab.example.org:5006", "*.class.example.org:80"]


@pytest.fixture
def known(monkeypatch, loop):
    monkeypatch.setattr(socket, "gethostname", lambda: "Bench")
    monkeypatch.setattr("app.server.hosts._full_name", lambda: "bench.example.org")
    return lambda name, origins=ORIGINS: loop.run_until_complete(is_known(name, origins))


def test_only_addresses_the_machines_names_and_listed_ones_are_known(known):
    good = "localhost a.localhost 192.0.2.7 [::1] bench bench.local bench.example.org"
    assert all(map(known, [*good.split(), "LAB.example.org.", "a.class.example.org"]))
    bad = "example.org localhost.example.org 127.0.0.1.example.org lab.example.org.example.net"
    assert not any(map(known, [*bad.split(), "bench.example.net", "notlocalhost", ""]))
    assert known("any.example.net", ["*"])


def test_guesses_get_a_turn_every_two_seconds_however_many_come_at_once():
    guesses = Guesses()
    waits = [guesses.book("192.0.2.7", 0) for _ in range(12)]
    assert waits == [0, 0, 0, 0, 0, 2, 4, 6, 8, 10, None, None]
    assert guesses.book("192.0.2.8", 0) == guesses.book("192.0.2.7", 20) == 0
    assert [guesses.book(f"2001:db8::{number}", 0) for number in range(6)][-1] == 2


def test_a_class_at_one_address_signs_in_without_waiting():
    guesses = Guesses()
    for _ in range(100):
        assert guesses.book("192.0.2.7", 0) == 0
        guesses.refund("192.0.2.7")


@pytest.mark.parametrize(
    ("peer", "believed", "counted"),
    [
        (("127.0.0.1", 1), "192.0.2.1", ["192.0.2.1", "192.0.2.3"]),
        ("", "192.0.2.1", ["192.0.2.1", "192.0.2.3"]),  # a Unix socket
        (("127.0.0.1", 1), "127.0.0.1", ["127.0.0.1"]),  # without --use-xheaders
        (("11.0.0.1", 1), "192.0.2.1", ["11.0.0.1"]),
    ],
)
def test_a_guess_counts_against_each_address_that_a_proxy_may_have_named(peer, believed, counted):
    headers = {"X-Real-IP": "192.0.2.1", "X-Forwarded-For": "192.0.2.2, 192.0.2.3"}
    connection = SimpleNamespace(context=SimpleNamespace(address=peer))
    request = SimpleNamespace(connection=connection, remote_ip=believed, headers=headers)
    assert list(_senders(request).values()) == counted


@pytest.mark.parametrize(
    "setting",
    ["Users.JSON", "/run/secrets/none", "./none", "~/none", r"C:\none", "folder", "folder/none"],
)
def test_what_looks_like_a_path_is_no_password(setting, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()  # as Docker leaves in place of a missing file
    with pytest.raises(InputError, match="does not exist"):
        check_accounts(setting)


def test_passwords_and_files_pass_and_a_file_that_goes_away_does_not(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people").write_text("{}")
    for setting in (None, "Secret.1", "q7/Zx+9=", "x" * 5000, "people"):
        check_accounts(setting)
    (tmp_path / "people").unlink()
    with pytest.raises(InputError, match="does not exist"):
        check_accounts("people")

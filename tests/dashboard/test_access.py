import argparse
import socket
import subprocess
import sys

import pytest

from blendcore.dashboard import access, launch
from blendcore.errors import InputError
from tests.dashboard.harness import ROOT


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def door(clock, monkeypatch):
    monkeypatch.setenv(access.PASSPHRASE, "añejo naphtha")
    return access.Door(clock)


def guess(door, visitor="a"):
    with pytest.raises(access.Refused) as refusal:
        door.enter("wrong", visitor)
    return str(refusal.value)


def test_a_session_ends_by_signing_out_or_by_age(door, clock):
    first, second = (door.enter("añejo naphtha", "a") for _ in range(2))
    door.leave(first)
    assert [door.admits(t) for t in (first, second, "", "añejo naphtha")] == [0, 1, 0, 0]
    clock.now += access.SESSION_SECONDS
    assert not door.admits(second)


def test_a_sign_in_ends_when_it_is_told_to_but_never_later(door, clock):
    short, long = door.admit(300), door.admit(30 * 86400)
    assert [door.seconds_left(t) for t in (short, long)] == [300, access.SESSION_SECONDS]
    clock.now = 300
    assert not door.admits(short)


def test_guessing_is_slowed_for_that_visitor_alone(door, clock):
    assert {guess(door) for _ in range(3)} == {"That is not the passphrase."}
    with pytest.raises(access.Refused, match="again in 5 s"):
        door.enter("añejo naphtha", "a")
    assert door.admits(door.enter("añejo naphtha", "b"))
    clock.now += 5
    guess(door)
    assert "again in 10 s" in guess(door)
    clock.now += 10
    assert door.admits(door.enter("añejo naphtha", "a"))


def test_guessing_from_many_addresses_is_slowed_too(door, clock):
    for visitor in range(access.MOST_GUESSES):
        guess(door, str(visitor))
    assert "Too many" in guess(door, "new")
    clock.now += access.GUESS_MEMORY
    assert door.admits(door.enter("añejo naphtha", "new"))


def test_without_a_passphrase_the_empty_one_opens_nothing(door, monkeypatch):
    monkeypatch.setenv(access.PASSPHRASE, " ")
    with pytest.raises(access.Refused):
        door.enter("", "a")


@pytest.mark.parametrize(
    ("address", "headers", "local"),
    [
        ("127.0.0.1", {"Host": "localhost:8501"}, True),
        ("::1", {"Host": "[::1]:8501"}, True),
        ("0.0.0.0", {"Host": "localhost:8501"}, False),
        (None, {"Host": "localhost:8501"}, False),
        ("127.0.0.1", {"Host": "blend.example"}, False),
        ("127.0.0.1", {"Host": "localhost.example"}, False),
        ("127.0.0.1", {"Host": "[broken"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1", "X-Forwarded-For": "192.0.2.1"}, False),
    ],
)
def test_only_a_direct_visit_on_loopback_is_local(address, headers, local):
    assert access.is_local_visit(address, headers) is local


@pytest.mark.parametrize(
    ("claims", "allowed"),
    [
        ({"email": "Planner@Plant.example"}, True),
        ({"email": "guest@other.example"}, True),
        ({"email": "second@other.example"}, False),
        ({"email": "planner@notplant.example"}, False),
        ({"email": "planner@plant.example", "email_verified": False}, False),
        ({}, False),
    ],
)
def test_the_list_of_accounts(claims, allowed, monkeypatch):
    monkeypatch.setenv(access.ALLOWED_EMAILS, "@plant.example, guest@other.example")
    assert access.email_allowed(claims) is allowed


def arguments(*words):
    parser = argparse.ArgumentParser()
    launch.add_arguments(parser)
    return parser.parse_args(words)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_the_launcher_refuses_to_run_open(host, store):
    with pytest.raises(InputError, match=r"without signing in.*BLENDCORE_PASSPHRASE.*--allow-open"):
        launch.launch(arguments("--host", host))


def test_the_launcher_names_a_port_that_is_taken(store):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"port {port}: .*another --port"):
            launch.launch(arguments("--port", str(port)))


def test_the_command_line_does_not_pay_for_streamlit():
    code = "import sys, blendcore.dashboard.launch; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0

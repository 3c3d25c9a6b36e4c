"""Bad arguments, limits, Ctrl-C and the interpreter lock."""

import math
import pickle
import signal
import threading
import time

import pytest
from conftest import fixture, grid

import pathcut

ENDLESS = {"method": "simulation", "samples": 10**15}


@pytest.mark.parametrize(
    ("question", "arguments", "kind", "words"),
    [
        ("reliability", {"p": 1.5}, ValueError, "between 0 and 1"),
        ("reliability", {"p": math.nan}, ValueError, "nan"),
        ("reliability", {"p": True}, TypeError, "p must be"),
        ("reliability", {"p": 0.9, "q": 0.1}, ValueError, "exclude"),
        ("reliability", {"time": -1}, ValueError, "time"),
        ("reliability", {"time": math.inf}, ValueError, "finite"),
        ("reliability", {"time": object()}, TypeError, "time"),
        ("reliability", {"time": [1, 2], "fraction": True}, ValueError, "array"),
        ("reliability", {"tme": 1}, TypeError, "tme"),
        ("reliability", {"method": "guess"}, ValueError, "choose from"),
        ("reliability", {"method": "simulation", "samples": -1}, ValueError, "samples"),
        ("reliability", {"method": "simulation", "samples": 1.5}, TypeError, "whole number"),
        ("reliability", {"down": "Z"}, ValueError, "no component"),
        ("reliability", {"up": "A", "down": "A"}, ValueError, "both"),
        ("reliability", {"set": [1]}, TypeError, "mapping"),
        ("reliability", {"threads": 0}, ValueError, "threads"),
        ("reliability", {"timeout": 0}, ValueError, "timeout"),
        ("reliability", {"max_memory": "lots"}, ValueError, "size"),
        ("reliability", {"keystones": -1}, ValueError, "keystones"),
        ("reliability", {"keystones": 1.5}, TypeError, "integer"),
        ("reliability", {"keystones": 1, "fraction": True}, ValueError, "split"),
        ("reliability", {"keystones": 40}, pathcut.LimitError, "at most 12"),
        ("reliability", {"executor": 2}, TypeError, "Executor"),
        ("paths", {"limit": -1}, ValueError, "limit"),
        ("paths", {"limit": 10**30}, TypeError, "limit"),
        ("curve", {"time": [[1]]}, ValueError, "dimensions"),
        ("curve", {"time": [1, math.nan], "rate": 1}, ValueError, "time"),
        ("curve", {"points": 10**14, "rate": 1}, (ValueError, pathcut.LimitError), "points|memory"),
        ("curve", {"points": 10**6, "rate": 1, "max_memory": "1MB"}, pathcut.LimitError, "memory"),
        ("lifetime", {"between": [1], "rate": 1}, ValueError, "between"),
        ("importance", {"measure": "size"}, ValueError, "measure"),
        ("pairs", {"source": "nowhere"}, ValueError, "no vertex"),
        ("sweep", {"scenarios": [0.9]}, TypeError, "mapping"),
        ("sweep", {"scenarios": [{"threads": 1}]}, TypeError, "threads"),
        ("sweep", {"scenarios": [{}], "question": "why"}, ValueError, "choose from"),
        ("sweep", {"scenarios": [{}], "smaples": 1}, TypeError, "smaples"),
        ("sweep", {"scenarios": [{}, {"p": 2}]}, ValueError, "in scenario 1"),
        ("convert", {"to": "pdf"}, ValueError, "pdf"),
    ],
)
def test_bad_arguments(bridge, question, arguments, kind, words):
    with pytest.raises(kind, match=words):
        getattr(bridge, question)(**arguments)


@pytest.mark.parametrize(
    "call",
    [
        lambda: pathcut.load("no such file.toml"),
        lambda: pathcut.load(3),
        lambda: pathcut.loads(b"A & B"),
        lambda: pathcut.loads("A & B", format="pdf"),
        lambda: pathcut.loads("A & B", sorce="s"),
        lambda: pathcut.loads("\ud800"),
        lambda: pathcut.from_networkx({"a": "b"}),
        lambda: pathcut.fit([1, 2, -3]),
        lambda: pathcut.fit([1, 2, math.nan, 4]),
        lambda: pathcut.fit([1, 2, None, 4]),
        lambda: pathcut.fit([1, 2, 3], failed=[True]),
        lambda: pathcut.fit([]),
        lambda: pathcut.fit(None),
        lambda: pathcut.fit([1, 2, 3], p=0.9),
        lambda: pathcut.compare(),
    ],
)
def test_bad_input(call):
    with pytest.raises((ValueError, TypeError)):
        call()


def test_an_error_has_the_commands_message_and_pickles():
    with pytest.raises(pathcut.InputError) as caught:
        pathcut.loads('[components]\nvalve = 0.9\n[system]\nformula = "vlave"')
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.help) == (4, "did you mean `valve`?")
    assert str(error).startswith(error.message)
    assert "^^^^^" in str(error)


def test_a_slip_warns():
    with pytest.warns(pathcut.ModelWarning, match="spare"):
        pathcut.loads('[blocks.spare]\nformula = "B"\n[system]\nformula = "A"')


def test_a_timeout_is_for_each_call():
    system = fixture("bridge.toml", p=0.9, timeout=1)
    with pytest.raises(pathcut.LimitError, match="time limit"):
        system.reliability(**ENDLESS)
    assert system.reliability().reliability == 0.97848


def test_an_unmet_tolerance_keeps_its_interval():
    with pytest.raises(pathcut.LimitError, match="wider") as caught:
        grid(16, p=0.6).reliability(tolerance=1e-12, max_memory="2MB")
    result = caught.value.result
    assert result.interval.lower < result.unreliability < result.interval.upper


@pytest.mark.parametrize(
    "work", [lambda system: system.reliability(**ENDLESS), lambda system: system.sweep([{}] * 99, **ENDLESS)]
)
def test_ctrl_c_stops_the_work_and_other_threads_run_meanwhile(bridge, work):
    # The timer can fire only if the call has let go of the interpreter lock.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    before, start = signal.signal(signal.SIGINT, signal.default_int_handler), time.monotonic()
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            work(bridge.under(timeout=60))
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 59, "only the timeout stopped it"
    assert bridge.reliability().reliability == 0.97848

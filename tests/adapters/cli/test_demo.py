import time

from watching import command

from monodrift.adapters._cli.demo import LEAK_MENDED, LEAK_OPENS


def test_the_leak_is_found_and_so_is_its_mending():
    alerts = command("demo", "--format", "jsonl").alerts
    assert (alerts[0]["kind"], alerts[0]["direction"]) == ("turn", "falling")
    assert LEAK_OPENS < alerts[0]["n"] < LEAK_MENDED < alerts[-1]["n"]
    assert alerts[-1]["kind"] == "recovered"


def test_it_says_that_it_is_simulated_and_does_not_pause_without_a_terminal(monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    outcome = command("demo")
    assert (outcome.code, pauses) == (0, [])
    assert "simulated" in outcome.err
    assert "Turned to falling" in outcome.out

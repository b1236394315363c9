"""What all commands share: versions, errors, signals and output."""

import json
import os
import signal
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pytest

import monodrift
from monodrift._build import COMPILED
from monodrift.adapters._cli import main
from monodrift.adapters._cli.output import json_line, terminal_safe

COMMAND = [sys.executable, "-m", "monodrift.adapters._cli"]


def test_the_version_says_which_path_runs(capsys):
    assert main(["--version"]) == 0
    assert (
        capsys.readouterr().out == f"monodrift {monodrift.__version__} ({'compiled' if COMPILED else 'plain Python'})\n"
    )


def test_no_command_lists_the_commands(capsys):
    assert main([]) == 2
    assert "index" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["indx"], "invalid choice"),
        (["index"], "FILE"),
        (["index", "f", "--colour"], "--colour"),
        (["index", "f", "--encoding", "hex"], "not a known text encoding"),
        (["index", "f", "--delimiter", "ab"], "one character"),
        (["index", "no\x1bfile"], "cannot read no\\x1bfile"),
        (["index", "."], "cannot read ."),
    ],
)
def test_a_mistake_gets_one_line_and_code_2(capsys, arguments, message):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize("token", ["-200", "-2e2", "-200,0", "-200.", "-999,-200"])
def test_a_negative_missing_value_is_not_an_option(tmp_path, capsys, token):
    (tmp_path / "f").write_text("1\n-200\n2\n")
    assert main(["index", str(tmp_path / "f"), "--missing", token, "--format", "jsonl"]) == 0
    assert json.loads(capsys.readouterr().out)["skipped"] == 1


def test_a_closed_pipe_ends_quietly():
    read_end, write_end = os.pipe()
    os.close(read_end)
    with open(write_end, "wb") as closed:
        done = subprocess.run([*COMMAND, "index", "-"], input=b"1\n2\n", stdout=closed, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_ctrl_c_ends_quietly():
    def heed_ctrl_c():  # a test run in the background inherits "ignore"
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen([*COMMAND, "index", "-"], **pipes) as process:
        process.stdin.write(b"1.5\n" * 500_000)  # more than a pipe holds, so the command is running when this returns
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, arguments are not bytes in the locale's encoding")
def test_an_ascii_locale_reads_and_prints_other_letters():
    locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
    arguments = ["index", "-", "--key", "pièce".encode()]
    done = subprocess.run([*COMMAND, *arguments], input="pièce,v\né,1\n".encode(), env=locale, capture_output=True)
    assert done.stdout.startswith(b"\\xe9: warming")


def test_terminal_text_keeps_letters_and_spells_out_controls():
    assert terminal_safe("Kühl α\x1b[0m\r\x9b\u202e") == "Kühl α\\x1b[0m\\r\\x9b\\u202e"


def test_json_lines_are_strict():
    fields = {"a": np.float64("nan"), "b": np.int64(3), "c": np.datetime64("2024-01-02T03:04:05", "ns")}
    fields |= {"d": datetime(2024, 1, 2, tzinfo=UTC), "e": np.datetime64("NaT", "s")}
    expected = {"a": None, "b": 3, "c": "2024-01-02T03:04:05", "d": "2024-01-02T00:00:00+00:00", "e": None}
    assert json.loads(json_line(fields)) == expected

import re
import subprocess
import sys
from pathlib import Path

from matplotlib.image import imread

DEMO = Path(__file__).parents[2] / "demos" / "tank_leak.py"


def test_the_leak_is_one_incident_and_is_drawn(tmp_path):
    command = [sys.executable, DEMO, "--speed", "1e6", "--plot", tmp_path / "tank.png"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    leak, repair = re.search(r"leaks from (\S+) to (\S+)\.", output).groups()
    times, kinds = zip(*re.findall(r"^(\d\d:\d\d) (\w+):", output, re.MULTILINE), strict=True)
    assert re.fullmatch("turn( drift)+ recovered", " ".join(kinds))
    assert leak < times[0] < repair < times[-1]
    assert imread(tmp_path / "tank.png").shape[:2] == (540, 900)

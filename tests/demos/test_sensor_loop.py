import re
import subprocess
import sys
from pathlib import Path

DEMO = Path(__file__).parents[2] / "demos" / "sensor_loop.py"


def test_the_fault_is_the_first_alert_and_the_reboot_loses_nothing():
    output = subprocess.run([sys.executable, DEMO], capture_output=True, text=True, check=True).stdout
    fault = int(re.search(r"starts to charge at tick (\d+)", output)[1])
    (_, reboot), (tick, alert), *_ = re.findall(r"^tick (\d+): (.*)", output, re.MULTILINE)
    assert reboot.endswith("still falling")
    assert alert.startswith("Turned to rising")
    assert fault < int(tick) < fault + 500
    assert 11_000 < int(re.search(r"empty in (\d+) readings", output)[1]) < 13_000  # 600 mV, at 0.05 a tick
    assert "At the end, rising" in output

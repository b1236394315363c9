"""The rate of false alerts that a setting of `false_alarm_rate` really gives."""

from scipy.stats import gamma

from benchmarks.false_alerts import steady_alerts
from benchmarks.report import captioned

WINDOW = 1_000
WINDOWS = {0.1: 1_000, 0.01: 3_000, 0.001: 10_000}  # enough for each setting to expect ten alerts or more


def run(quick: bool) -> str:
    rows = []
    for setting, windows in WINDOWS.items():
        windows = 3 if quick else windows
        alerts = list(steady_alerts("normal", WINDOW, 0.0, windows, setting))
        # The alert that takes a false one back, by saying `flat` again, is true.
        false = sum(alert.state != "flat" for alert in alerts)
        high = gamma.ppf(0.975, false + 1) / windows
        rows.append((setting, f"{false} in {windows:,}", f"{high:.4f}"))
    caption = f"A flat signal in normal noise, at window {WINDOW:,}, not counting returns to `flat`."
    return captioned(caption, ("`false_alarm_rate`", "Alerts in windows", "Top of Poisson 95% interval"), rows)

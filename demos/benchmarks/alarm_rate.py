"""The rate of false alerts that a setting of `false_alarm_rate` really gives."""

from scipy.stats import gamma

from benchmarks.false_alerts import steady_alerts
from benchmarks.report import Report, table

WINDOW = 1_000
WINDOWS = {0.1: 1_000, 0.01: 3_000, 0.001: 10_000}  # enough for each setting to expect ten alerts or more


def run(quick: bool) -> Report:
    rows = []
    for setting, windows in WINDOWS.items():
        windows = 3 if quick else windows
        alerts = list(steady_alerts("normal", WINDOW, 0.0, windows, setting))
        # The alert that takes a false one back, by saying `flat` again, is true.
        false = sum(alert.state != "flat" for alert in alerts)
        low, high = (gamma.ppf(0.025, false) if false else 0) / windows, gamma.ppf(0.975, false + 1) / windows
        rates = f"{false / windows:.4f}", f"{low:.4f} to {high:.4f}", f"{len(alerts) / windows:.4f}"
        rows.append((setting, f"{windows:,}", false, *rates))
    header = "`false_alarm_rate`", "Windows", "False alerts", "A window", "95% interval", "With returns to `flat`"
    return Report(table(header, rows), {})

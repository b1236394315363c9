"""All that a watch asks of the core about incidents. Each rule of a sensor has its own."""

from monodrift import Alert, Monitor


def rule_of(alert: Alert) -> str:
    return alert.rule


def is_follow_up(alert: Alert) -> bool:
    return False


def explanation(monitor: Monitor) -> str | None:
    return None

"""Parting an Apprise URL into its targets, such as topics, channels or phone numbers."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

# Apprise has no call for this. These are the lists that its services count as their length.
_LISTS = (
    *("targets", "topics", "channels", "channel_ids", "rooms", "users", "dm_users", "groups", "members", "devices"),
    *("events", "subreddits", "target_phones", "target_groups", "target_contacts"),
)


class Target(NamedTuple):
    service: Any  # that sends to this target alone
    tag: str  # names it in every run, without giving it away
    hint: str  # its first and last letters


def targets_of(new_service: Callable[[], Any]) -> list[Target]:
    """None at all, if the service sends to them together or keeps them in some other way."""
    whole = new_service()
    lists = {name: found for name in _LISTS if isinstance(found := vars(whole).get(name), list | set)}
    if sum(map(len, lists.values())) != len(whole):
        return []
    targets = {}
    for name, members in lists.items():
        for member in members:
            service = new_service()
            for other, kind in lists.items():
                setattr(service, other, type(kind)([member] if other == name else []))
            tag = hashlib.sha256(repr((name, member)).encode()).hexdigest()[:6]
            word = str(member[-1] if isinstance(member, tuple) else member)
            targets[name, repr(member)] = Target(service, tag, f"{word[:1]}…{word[3:][-1:]}")
    tags = {target.tag for target in targets.values()}
    return list(targets.values()) if len(tags) == len(targets) else []

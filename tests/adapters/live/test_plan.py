from fnmatch import fnmatchcase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monodrift.adapters._live.plan import Plan, differences


@settings(max_examples=300)
@given(st.lists(st.text("ab*?[]", max_size=3), max_size=6), st.text("ab[]", max_size=3))
def test_the_rule_is_the_first_that_matches(globs, key):
    matching = [at for at, glob in enumerate(globs) if glob == key or fnmatchcase(key, glob)]
    assert Plan({}, [(glob, {}) for glob in globs]).rule_for(key) == min(matching, default=len(globs))


def test_options_differ_by_meaning_and_not_by_spelling():
    assert differences({"window": "1h", "expect": "flat"}, {"window": "3600s", "expect": "rising"}) == ["expect"]
    assert differences({"window": "100s", "min_change": 0}, {"window": 100, "min_change": 0.0}) == ["window"]


@pytest.mark.parametrize(
    ("wanted", "is_ignored"),
    [("other/*", True), ("plant/b", True), ("plant/a/level", False), ("*/level", False), ("plant/?/level", False)],
)
def test_a_topic_is_not_ignored_whole_if_an_earlier_rule_may_want_one_of_its_fields(wanted, is_ignored):
    plan = Plan({}, [(wanted, {}), ("*", {"ignore": True})])
    assert (plan.ignores("plant/a"), plan.ignores_topic("plant/a")) == (True, is_ignored)

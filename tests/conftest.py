import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--services", action="store_true", help="also run the tests that start real services")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--services"):
        return
    left_out = pytest.mark.skip(reason="left out: the MQTT, Prometheus and Spark tests run with --services")
    for item in items:
        if item.get_closest_marker("service"):
            item.add_marker(left_out)

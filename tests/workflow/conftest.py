import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Under pytest-xdist each worker would build `finished` anew, so one gets all who need it."""
    for item in items:
        if "finished" in item.fixturenames and config.pluginmanager.hasplugin("xdist"):
            item.add_marker(pytest.mark.xdist_group("finished"))

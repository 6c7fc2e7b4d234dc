"""A route that is declared is served. A failure names the module or the word that a catalogue lacks."""

import importlib
import pkgutil
import subprocess
import sys

import pytest

from mockserver.api import catalogue, declaration
from mockserver.api.v3 import catalogue as v3_catalogue
from mockserver.api.v3 import declaration as v3_declaration
from mockserver.control import catalogue as control_catalogue
from mockserver.control import declaration as control_declaration


@pytest.fixture(scope="module", autouse=True)
def every_module_is_imported():
    for package in map(importlib.import_module, ("mockserver.api", "mockserver.control")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)


def test_every_module_that_declares_a_route_is_in_its_catalogue():
    declared = [*declaration.DECLARED, *v3_declaration.DECLARED, *control_declaration.CONTROLS]
    listed = [*catalogue.all_operations(), *v3_catalogue.OPERATIONS, *control_catalogue.all_controls()]
    assert {each.handler.__module__ for each in declared if each not in listed} == set()


def test_the_catalogue_has_the_first_word_of_every_vendor_route():
    words = {each: each.path.split("/")[1] for each in declaration.DECLARED}
    forgotten = {
        f"{each.handler.__module__} needs the word {word}"
        for each, word in words.items()
        if each not in catalogue.operations_under(word)
    }
    assert forgotten == set()


def test_a_first_order_loads_no_controls_and_no_other_resource():
    code = """if True:
        import sys, mockserver.cli, mockserver.server.running
        from mockserver.api import routing
        routing.match("POST", b"/api/v4.0/integrations/orders")
        names = ("api.resources.orders", "api.resources.coupons", "control.declaration", "judging.trials")
        print([name for name in names if f"mockserver.{name}" in sys.modules])
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['api.resources.orders']\n"

"""Everything that a user's program can name, as one sorted list of lines for each kind."""

import argparse
import inspect
import json
import re

import click

import gameball_sandbox
from gameball_sandbox import Gameball, plugin
from mockserver.api.catalogue import all_operations
from mockserver.api.routing import full_path
from mockserver.api.v3 import catalogue as v3
from mockserver.audit.findings import Code
from mockserver.cli import command_group
from mockserver.control.catalogue import all_controls
from mockserver.scenario import loader
from mockserver.scenario.model import Scenario
from tests.support import ROOT


def flags():
    parent = click.Context(command_group, **command_group.context_settings)
    for name, command in command_group.commands.items():
        for parameter in command.get_params(click.Context(command, parent)):
            yield from (f"{name} {flag}" for flag in parameter.opts)


def pytest_options():
    parser = argparse.ArgumentParser(add_help=False)
    parser.getgroup, parser.addoption = lambda *names: parser, parser.add_argument
    ini_keys = []
    parser.addini = lambda name, *texts, **options: ini_keys.append(name)
    plugin.pytest_addoption(parser)
    return ini_keys + [flag for action in parser._actions for flag in action.option_strings]


def routes():
    yield from (f"{each.method} {full_path(each)}" for each in all_operations())
    yield from (f"{each.method} {full_path(each, '/api/v3.0/integrations')}" for each in v3.OPERATIONS)
    yield from (f"{each.method} /_sandbox{each.path}" for each in all_controls())


def scenario_keys():
    schema = Scenario.model_json_schema()

    def keys_in(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        yield from (f"{path} = {choice}" for choice in node.get("enum", ()))
        for name, child in node.get("properties", {}).items():
            yield f"{path}.{name}"
            yield from keys_in(child, f"{path}.{name}")
        inner = [node.get("items"), node.get("additionalProperties")]
        for child in [*inner, *node.get("anyOf", ()), *node.get("oneOf", ())]:
            if isinstance(child, dict):
                yield from keys_in(child, path)

    return (key.removeprefix(".") for key in keys_in(schema, ""))


def leaves(value, path):
    """Each plain value in a JSON document, with the way to it."""
    if isinstance(value, dict):
        for key, child in value.items():
            yield from leaves(child, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path} has {len(value)}"
        for position, child in enumerate(value):
            yield from leaves(child, f"{path}[{position}]")
    else:
        yield f"{path} = {json.dumps(value)}"


def scenario_figures():
    yield from leaves(Scenario().model_dump(mode="json"), "defaults")
    for name in loader.bundled_names():
        yield from leaves(json.loads(loader.load([name]).source), name)


def fixture_members():
    client = Gameball("http://127.0.0.1", "key", "secret")
    client.close()
    for name in dir(client):
        member = getattr(client, name)
        if not name.startswith("_"):
            yield name
            if inspect.ismethod(member):
                yield from (f"{name}({each})" for each in inspect.signature(member).parameters)


def node_declarations():
    """Each export of index.d.ts, and each member of those that have any."""
    text, export = (ROOT / "clients/node/index.d.ts").read_text(), None
    for declared, member in re.findall(
        r"^export \w+ (\w+)|^  (?:static |readonly )?(\w+)\??[(:]", text, re.M
    ):
        export = declared or export
        yield declared or f"{export}.{member}"


def surface():
    kinds = {
        "flags": flags(),
        "pytest options": pytest_options(),
        "routes": routes(),
        "finding codes": (f"{code} is {'advice' if code.is_advice else 'a finding'}" for code in Code),
        "scenario keys": scenario_keys(),
        "scenario figures": scenario_figures(),
        "fixture members": fixture_members(),
        "python exports": gameball_sandbox.__all__,
        "node declarations": node_declarations(),
    }
    return {kind: sorted(set(lines)) for kind, lines in kinds.items()}

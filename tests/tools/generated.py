"""The files that are generated from the code. `make generate` rewrites them."""

import json

from mockserver.api.catalogue import NOT_BUILT, WRONG_PATHS_IN_VENDOR_PAGES, all_operations
from mockserver.api.declaration import Keys
from mockserver.api.v3.catalogue import OPERATIONS as V3_OPERATIONS
from mockserver.control import openapi
from mockserver.scenario.model import Scenario
from tests.support import ROOT
from tests.tools.error_table import error_table

_KEYS = {
    Keys.API_KEY: "API key",
    Keys.ALWAYS_API_KEY: "API key, always",
    Keys.BOTH: "both",
    Keys.BY_DIALECT: "by dialect",
    Keys.BOTH_BY_DEFAULT: "both, or by quirk",
}


def v3_row(operation):
    twins = ", ".join(f"`{twin.path}`" for twin in operation.twins)
    route, keys = f"{operation.method} {operation.path}", _KEYS[operation.keys]
    return f"| `{route}` | {keys} | {twins} | {operation.reply_source} |"


def support_table():
    operations = all_operations()
    lines = [
        "# Supported operations",
        "",
        "`make generate` writes this page from the operations' declarations. Paths follow the prefix",
        "`/api/v4.0/integrations`, unless they start with `/api`. On `v4.1`, or with `highSecurity`, every",
        "call needs both keys or, on an API key route, a",
        "[session token](../guides/clients.md#session-tokens).",
        "",
        'Keys "by dialect" or "by quirk" depend on the [dialect](../glossary.md#dialect) or on a',
        "[quirk](../glossary.md#quirk).",
        "",
        f"## Built ({len(operations)})",
        "",
        "| Operation | Keys | Does |",
        "|---|---|---|",
        *(f"| `{each.method} {each.path}` | {_KEYS[each.keys]} | {each.summary} |" for each in operations),
        "",
        f"## Built in v3 ({len(V3_OPERATIONS)})",
        "",
        "Paths follow `/api/v3.0/integrations` or `/api/v3/integrations`. The last column says whether the",
        "vendor documents the reply. Where it is ours, assert on the state and not on the reply.",
        "",
        "| Operation | Keys | In v4 | Reply |",
        "|---|---|---|---|",
        *map(v3_row, V3_OPERATIONS),
        "",
        f"## Not built ({len(NOT_BUILT)})",
        "",
        "These answer 501, as does every v1, v2 or v3 route that is not listed above.",
        "",
        *(f"- `{method} {path}`: {why}." for (method, path), why in NOT_BUILT.items()),
        "",
        "## Not routes",
        "",
        "The vendor's pages show these paths, and its API does not have them. They answer 404, and",
        "`X-Sandbox-Reason` names the route to use.",
        "",
        "| Path | Use |",
        "|---|---|",
        *(f"| `{slip}` | `{real}` |" for slip, real in WRONG_PATHS_IN_VENDOR_PAGES.items()),
    ]
    return "\n".join(lines) + "\n"


def scenario_schema():
    schema = Scenario.model_json_schema(schema_generator=openapi.Schemas)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def as_json(make):
    return lambda: json.dumps(make(), indent=2) + "\n"


FILES = {
    "openapi/gameball.json": as_json(openapi.vendor_api),
    "openapi/gameball-v3.json": as_json(openapi.v3_api),
    "openapi/control.json": as_json(openapi.control_api),
    "scenarios/scenario.schema.json": as_json(scenario_schema),
    "docs/reference/support.md": support_table,
    "docs/reference/errors.md": error_table,
}

if __name__ == "__main__":
    for name, make in FILES.items():
        (ROOT / name).write_text(make())

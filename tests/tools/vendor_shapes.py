"""Compare our routes, fields and types with the vendor's OpenAPI file.

    python -m tests.tools.vendor_shapes FILE

Exits 1 unless the differences are exactly those in known-differences.txt.
"""

import json
import sys
from pathlib import Path

from mockserver.api.catalogue import NOT_BUILT
from mockserver.api.routing import PREFIX
from mockserver.control.openapi import vendor_api

KNOWN = Path(__file__).with_name("known-differences.txt")


def resolved(document, node):
    """Follow references, and leave out null: the vendor's file does not say reliably what may be null."""
    while node.keys() & {"$ref", "anyOf", "oneOf", "allOf"}:
        if "$ref" not in node:
            node = (node.get("anyOf") or node.get("oneOf") or node["allOf"])[0]
        else:
            pointer, node = node["$ref"], document
            for step in pointer.split("/")[1:]:
                node = node[step]
    return node


def fields(document, schema, path, *, with_required):
    schema = resolved(document, schema)
    kind = schema.get("type", "object")
    yield path, next(each for each in kind if each != "null") if isinstance(kind, list) else kind
    for name, child in schema.get("properties", {}).items():
        yield from fields(document, child, f"{path}.{name}", with_required=with_required)
        if with_required and name in schema.get("required", ()):
            yield f"{path}.{name} is", "required"
    if schema.get("items"):
        yield from fields(document, schema["items"], f"{path}[]", with_required=with_required)


def facts(document, operation):
    found = {"keys": "+".join(sorted(operation["security"][0]))}
    parameters = [resolved(document, each) for each in operation.get("parameters", [])]
    found |= {f"query.{each['name']}": "a parameter" for each in parameters if each["in"] == "query"}
    for name, part in (
        ("request", operation.get("requestBody")),
        ("reply", next(filter(None, map(operation.get("responses", {}).get, ("200", "202"))), None)),
    ):
        if (
            schema := resolved(document, part or {})
            .get("content", {})
            .get("application/json", {})
            .get("schema")
        ):
            found |= fields(document, schema, name, with_required=name == "request")
    return found


def operations(document):
    return {
        f"{method.upper()} {path.removeprefix(PREFIX)}": facts(document, operation)
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def differences(vendor_document):
    theirs, ours = operations(vendor_document), operations(vendor_api())
    unbuilt = {" ".join(route) for route in NOT_BUILT}
    yield from (f"{route}: only ours" for route in (ours.keys() | unbuilt) - theirs.keys())
    yield from (f"{route}: only theirs" for route in theirs.keys() - ours.keys() - unbuilt)
    for route in theirs.keys() & ours.keys():
        one_sided = {field for field, _ in theirs[route].items() ^ ours[route].items()}
        for field in theirs[route].keys() | ours[route].keys():
            pair = theirs[route].get(field, "absent"), ours[route].get(field, "absent")
            is_within_another = any(field.startswith((f"{other}.", f"{other}[")) for other in one_sided)
            # Every integer of ours is a number of theirs.
            if (
                pair[0] != pair[1]
                and not is_within_another
                and not (field.startswith("reply") and pair == ("number", "integer"))
            ):
                yield f"{route}: {field} theirs {pair[0]}, ours {pair[1]}"


if __name__ == "__main__":
    found = set(differences(json.loads(Path(sys.argv[1]).read_text())))
    known = {line for line in KNOWN.read_text().splitlines() if line and not line.startswith("#")}
    for label, lines in (("new", found - known), ("gone", known - found)):
        for line in sorted(lines):
            print(f"{label}: {line}")
    print(f"{len(found)} differences from the vendor's shapes, {len(found & known)} of them known")
    sys.exit(found != known)

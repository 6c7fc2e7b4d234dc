"""The documents of the vendor's routes: one for v4, and one for v3."""

from collections.abc import Mapping, Sequence

from mockserver.api import routing
from mockserver.api.catalogue import all_operations
from mockserver.api.declaration import Operation
from mockserver.api.models import Error, Reply
from mockserver.api.v3 import catalogue as v3_catalogue
from mockserver.api.v3 import declaration as v3_declaration
from mockserver.api.v3 import errors as v3_errors
from mockserver.control.openapi.document import Document, Json
from mockserver.loyalty.dialect import DIALECTS

_KEYS = {name: {"type": "apiKey", "in": "header", "name": name.lower()} for name in ("apiKey", "secretKey")}
_ABOUT_EXAMPLES = (
    "The examples work in the order shown, with the keys `sandbox-api-key` and `sandbox-secret-key`, against "
    "the `showcase` scenario; all but those of stamps and streaks work against `demo` too. "
    "The control API is described at `/_sandbox/openapi.json`."
)
_SHARED_ERRORS = {
    "413": "The body is too large.",
    "429": "A rate limit is exceeded.",
    "503": "The database could not be written, or the server holds its limit of sandboxes.",
}
_V4_ERRORS = {
    "400": "A field is missing or has the wrong type, or a coupon cannot be burned.",
    "401": "A key is missing or wrong.",
    "404": "Something that the request names does not exist.",
    "415": "The body is not JSON.",
    "422": "A value is bad, or a rule of the programme refuses the request.",
}
_V3_ERRORS = {
    "400": "The body is not JSON, or a field is missing or bad.",
    "401": "A key is wrong.",
    "402": "A rule of the programme refuses the request, or something that it names does not exist.",
    "403": "A key is missing.",
    "501": "The route is not built.",
}


def vendor_api() -> Json:
    about = "An unofficial local emulator of the Gameball API v4; [v3 has its own page](/docs?v3)."
    document = _describe(all_operations(), routing.PREFIX, Error, _V4_ERRORS)
    return document.finish("Gameball sandbox", f"{about} {_ABOUT_EXAMPLES}", _KEYS)


def v3_api() -> Json:
    about = "The Gameball API v3, which the vendor's server SDKs speak, over the same state as [v4](/docs)."
    document = _describe(v3_catalogue.OPERATIONS, v3_declaration.PREFIX, v3_errors.Error, _V3_ERRORS)
    return document.finish("Gameball sandbox, v3", f"{about} {_ABOUT_EXAMPLES}", _KEYS)


def _describe(operations: Sequence[Operation], prefix: str, error: type[Reply], errors: Json) -> Document:
    document = Document(operations, (error, "serialization"))
    by_name = {operation.name: operation for operation in operations}
    refusals = {
        status: {"description": description, **document.content(error)}
        for status, description in sorted((errors | _SHARED_ERRORS).items())
    }
    for operation in operations:
        responses = _successes(document, operation, by_name) | refusals
        details = {"security": _security(operation), "responses": responses}
        document.add(routing.full_path(operation, prefix), operation, operation.body_model, details)
    return document


def _security(operation: Operation) -> list[Json]:
    needs_secret = {operation.needs_secret(dialect) for dialect in DIALECTS.values()}
    options: dict[bool, Json] = {True: {"apiKey": [], "secretKey": []}, False: {"apiKey": []}}
    return [keys for with_secret, keys in options.items() if with_secret in needs_secret]


def _successes(document: Document, operation: Operation, by_name: Mapping[str, Operation]) -> Json:
    links = {name: _link(by_name[name], inputs) for name, inputs in operation.links.items()}
    done = {"description": "Done.", **document.content(operation.reply_type)}
    responses = {str(operation.status): done | ({"links": links} if links else {})}
    for name, dialect in DIALECTS.items():
        if status := dialect.bodiless_statuses.get(operation.name):
            responses[str(status)] = {"description": f"Done, in the {name} dialect."}
    return responses


def _link(target: Operation, inputs: Mapping[str, str]) -> Json:
    parameters = {key: value for key, value in inputs.items() if key in target.path_parameters}
    body = {key: f"{{{value}}}" for key, value in inputs.items() if key not in parameters}
    link = {"operationId": target.name, "parameters": parameters, "requestBody": body}
    return {key: value for key, value in link.items() if value}

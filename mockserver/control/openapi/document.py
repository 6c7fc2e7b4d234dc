"""Building an OpenAPI document from endpoints."""

import re
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from gameball_sandbox.version import __version__
from mockserver.api.declaration import Endpoint
from mockserver.api.models import Request
from mockserver.formats.limits import MAX_ID_LENGTH

Json = dict[str, Any]
Mode = Literal["validation", "serialization"]

_EXAMPLES = {
    "customerId": "alice",
    "playerUniqueId": "alice",
    # Not alice, who is needed by the examples that follow.
    "delete_customer customerId": "carol",
    "delete_customer_by_post customerId": "erin",
    "orderId": "order-1",
    "transactionId": "cashback-1",
    "holdReferenceId": "demo-hold",
    "holdReference": "demo-hold",
    "lockReference": "demo-lock",
    "code": "WELCOME10",
    "tag": "vip",
    "challengeId": "12",
    "campaignId": "13",
    "get_batch_job jobId": "1",
    "stop_batch_job jobId": "1",
    "batchId": "1",
    "referrerCode": "REF100001",
}


class Schemas(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        generated = super().model_schema(schema)
        if issubclass(schema["cls"], Request):
            generated.pop(
                "additionalProperties", None
            )  # The model forbids them only so that they get advice.
        return generated

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        generated = super().default_schema(schema)
        if generated.get("default", ...) is None:
            del generated["default"]
        return generated


class Document:
    def __init__(self, endpoints: Sequence[Endpoint], *more_types: tuple[Any, Mode]) -> None:
        types: list[tuple[Any, Mode]] = [
            *((each.body_model, "validation") for each in endpoints if each.body_model),
            *(
                (each.reply_type, "serialization")
                for each in endpoints
                if each.reply_type not in (None, bytes)
            ),
            *more_types,
        ]
        self._schemas, definitions = TypeAdapter.json_schemas(
            [(kind, mode, TypeAdapter(kind)) for kind, mode in types],
            ref_template="#/components/schemas/{model}",
            schema_generator=Schemas,
        )
        self._definitions = definitions["$defs"]
        for key, schema in self._definitions.items():
            if key.startswith("mockserver__"):  # Two models have one name, and generators go by the title.
                schema["title"] = key.split("__")[1].title() + schema["title"]
        self._paths: dict[str, Json] = {}

    def flatten(self, union: Any, description: str) -> None:
        """Describe a choice of bodies as one object with no defaults, as generators stumble on a union."""
        names = [each["$ref"].rpartition("/")[2] for each in self._schemas[union, "validation"]["anyOf"]]
        properties = {
            key: {word: value for word, value in schema.items() if word != "default"}
            for name in names
            for key, schema in self._definitions[name]["properties"].items()
        }
        name = "Or".join(names)
        flat = {"title": name, "description": description, "type": "object", "properties": properties}
        self._definitions[name] = flat | {"additionalProperties": False}
        self._schemas[union, "validation"] = {"$ref": f"#/components/schemas/{name}"}

    def content(self, kind: Any, mode: Mode = "serialization", example: Any = None) -> Json:
        if kind is None:
            return {}
        media = {"schema": {"type": "object"} if kind is bytes else self._schemas[kind, mode]}
        return {"content": {"application/json": media | ({"example": example} if example else {})}}

    def add(
        self, path: str, endpoint: Endpoint, body: Any, details: Json, *, needs_body: bool = True
    ) -> None:
        request_body = {"required": needs_body, **self.content(body, "validation", endpoint.example)}
        described = {
            "operationId": endpoint.name,
            "summary": endpoint.summary,
            "tags": [endpoint.handler.__module__.rpartition(".")[2]],
            "parameters": _parameters(endpoint) + details.pop("parameters", []),
            "requestBody": body and request_body,
            **details,
        }
        methods = self._paths.setdefault(re.sub(r":\w+}", "}", path), {})
        methods[endpoint.method.lower()] = {key: value for key, value in described.items() if value}

    def finish(self, title: str, description: str, security_schemes: Json) -> Json:
        return {
            "openapi": "3.1.0",
            "info": {"title": title, "version": __version__, "description": description},
            "servers": [{"url": "http://127.0.0.1:8400"}],
            "paths": self._paths,
            "components": {"schemas": self._definitions, "securitySchemes": security_schemes},
        }


def _parameters(endpoint: Endpoint) -> list[Json]:
    parameters = []
    for name, argument in endpoint.path_parameters.items():
        is_number = endpoint.parameters[argument] is int
        schema = (
            {"type": "integer", "minimum": 1}
            if is_number
            else {"type": "string", "minLength": 1, "maxLength": MAX_ID_LENGTH}
        )
        value = _EXAMPLES.get(f"{endpoint.name} {name}") or _EXAMPLES.get(name)
        example = {"example": value} if value else {}
        parameters.append({"name": name, "in": "path", "required": True, "schema": schema, **example})
    if endpoint.query_model:
        query = endpoint.query_model.model_json_schema(schema_generator=Schemas)
        for name, schema in query["properties"].items():
            not_null = schema.pop("anyOf", [{}])[0]  # A query has no null.
            if "$ref" in not_null:
                not_null = query["$defs"][not_null["$ref"].rpartition("/")[2]]
            required = (
                {"required": True, "example": _EXAMPLES[name]} if name in query.get("required", ()) else {}
            )
            parameters.append({"name": name, "in": "query", "schema": schema | not_null, **required})
    return parameters

"""The document of the control API."""

from typing import Any

from mockserver.control.catalogue import all_controls
from mockserver.control.declaration import PREFIX, Control, Problem
from mockserver.control.openapi.document import Document, Json, Mode
from mockserver.control.scenarios import Layers
from mockserver.scenario.model import Scenario


def control_api() -> Json:
    controls = all_controls()
    documents: list[tuple[Any, Mode]] = [
        (each.document_model, "validation") for each in controls if each.document_model
    ]
    document = Document(controls, (Problem, "serialization"), *documents)
    document.flatten(Scenario | Layers, "The keys of a scenario, or else `layers` by itself.")
    for control in controls:
        body = (
            control.body_model
            or control.document_model
            or (bytes if "upload" in control.parameters else None)
        )
        details = _control_details(document, control)
        document.add(PREFIX + control.path, control, body, details, needs_body=control.needs_body)
    return document.finish(
        "Gameball sandbox control API",
        "Sandboxes, their clocks, faults and journals. Bodies may be JSON or YAML.",
        {"adminToken": {"type": "http", "scheme": "bearer"}},
    )


def _control_details(document: Document, control: Control) -> Json:
    picker = {
        "name": "apikey",
        "in": "header",
        "schema": {"type": "string"},
        "description": "The first sandbox's if left out.",
    }
    return {
        "parameters": [picker] if "sandbox" in control.parameters else [],
        "security": [] if control.is_open else [{}, {"adminToken": []}],
        "responses": {
            str(control.status): {"description": "Done.", **document.content(control.reply_type)},
            "4XX": {
                "description": "The request is refused, and nothing has changed.",
                **document.content(Problem),
            },
            "503": {"description": "The database could not be written.", **document.content(Problem)},
        },
    }

"""OpenAPI 3.1 for the vendor routes and the control API, generated from their declarations."""

from mockserver.control.openapi.control import control_api
from mockserver.control.openapi.document import Schemas
from mockserver.control.openapi.vendor import v3_api, vendor_api

__all__ = ["Schemas", "control_api", "v3_api", "vendor_api"]

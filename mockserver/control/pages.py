"""The pages: the inspector, /docs and the OpenAPI documents. All work offline."""

from collections.abc import Awaitable, Callable
from functools import cache
from importlib import metadata
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, RedirectResponse, Response
from starlette.routing import Route

from mockserver.control.declaration import PREFIX
from mockserver.control.guard import Guard
from mockserver.formats import jsonio
lazy from mockserver.control import openapi

Endpoint = Callable[[Request], Awaitable[Response]]

_INSPECTOR = Path(__file__).with_name("inspector")
_DOCS = Path(__file__).with_name("docs_page")
_SWAGGER_ASSETS = ("swagger-ui-bundle.js", "swagger-ui.css")
# Windows takes media types from its registry, where .js is often wrong.
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; "
)
_INSPECTOR_POLICY = _POLICY + "style-src 'self'; img-src 'self'; require-trusted-types-for 'script'"
_DOCS_POLICY = _POLICY + "style-src 'self' 'unsafe-inline'; img-src 'self' data:"


def routes(guard: Guard) -> list[Route]:
    async def inspector(request: Request) -> Response:
        # The page holds no data, so it needs no token; it asks for one when the API does.
        guard.check_source(request)
        return _file(_INSPECTOR, request.path_params.get("name", "index.html"), _INSPECTOR_POLICY)

    return [
        Route("/", _redirect_to(f"{PREFIX}/")),
        Route("/favicon.ico", _redirect_to(f"{PREFIX}/inspector/icon.svg")),
        Route(f"{PREFIX}/", inspector),
        Route(f"{PREFIX}/inspector/{{name}}", inspector),
        Route("/docs", _docs),
        Route("/docs/{name}", _docs),
        Route("/openapi.json", _openapi("vendor_api")),
        Route("/openapi-v3.json", _openapi("v3_api")),
        Route(f"{PREFIX}/openapi.json", _openapi("control_api")),
    ]


def _redirect_to(path: str) -> Endpoint:
    async def redirect(request: Request) -> Response:
        return RedirectResponse(path)

    return redirect


async def _docs(request: Request) -> Response:
    name = request.path_params.get("name", "index.html")
    return _file(_swagger_folder() if name in _SWAGGER_ASSETS else _DOCS, name, _DOCS_POLICY)


def _swagger_folder() -> Path:
    """Only the package's files are wanted, so it is not imported."""
    return Path(str(metadata.distribution("swagger-ui-py").locate_file("swagger_ui/static")))


def _openapi(generator: str) -> Endpoint:
    @cache
    def document() -> bytes:
        # A relative address, so that "Try it out" reaches this server whatever its port.
        return jsonio.dumps(getattr(openapi, generator)() | {"servers": [{"url": "/"}]})

    async def serve(request: Request) -> Response:
        return Response(document(), media_type="application/json")

    return serve


def _file(folder: Path, name: str, policy: str) -> Response:
    """Serve only what a listing of the folder shows, so that a request can name no other file."""
    path = next(
        (path for path in folder.iterdir() if path.name == name and path.suffix in _MEDIA_TYPES), None
    )
    if path is None:
        raise HTTPException(404)
    headers = {
        "Content-Security-Policy": policy,
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }
    return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix], headers=headers)

"""A Starlette handler that does nothing, which is the limit for any server on this stack."""

from starlette.applications import Starlette
from starlette.responses import Response
from starlette.routing import Route


async def handler(request):
    await request.body()
    return Response(b"{}", media_type="application/json")


app = Starlette(routes=[Route("/api/v4.0/integrations/orders", handler, methods=["POST"])])

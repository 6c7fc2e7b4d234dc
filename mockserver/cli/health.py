"""The `health` command, which is also the Docker image's health check."""

import contextlib
from pathlib import Path
lazy import http.client
lazy import json
lazy import ssl
lazy from urllib import request

import click
from click.core import ParameterSource

from mockserver.cli.options import PORT, add_environment_option, require_text
from mockserver.cli.output import CommandError, say
from mockserver.server.options import DEFAULT_HOST, DEFAULT_PORT, Options

_TIMEOUT_SECONDS = 3


@click.command("health")
@add_environment_option(
    "--host", default=DEFAULT_HOST, type=require_text, metavar="HOST", help="The server's address."
)
@add_environment_option("--port", default=DEFAULT_PORT, type=PORT, metavar="PORT", help="The server's port.")
@add_environment_option("--tls-cert", type=Path, metavar="FILE", help="Use HTTPS. The file is not read.")
@add_environment_option(
    "--url-file", type=Path, metavar="FILE", help="Use the address that a server has written to this file."
)
def check_health(host: str, port: int, tls_cert: Path | None, url_file: Path | None) -> int:
    """Check that a server is up.

    The exit status is 0 if it is, and otherwise 1.
    """
    url = Options(host=host, tls_cert=tls_cert).url(port)
    # Flags take precedence over `url_file`, and `url_file` over variables.
    sources = map(click.get_current_context().get_parameter_source, ("host", "port", "tls_cert"))
    if url_file and ParameterSource.COMMANDLINE not in sources:
        with contextlib.suppress(OSError, ValueError):
            url = url_file.read_text().strip() or url
    # Not httpx, whose import would triple the time of a check that the image runs every two seconds.
    # The certificate need not name this address, and no secret is sent.
    opener = request.build_opener(
        request.ProxyHandler({}), request.HTTPSHandler(context=ssl._create_unverified_context())
    )
    try:
        with opener.open(f"{url}/_sandbox/health", timeout=_TIMEOUT_SECONDS) as response:
            health = json.loads(response.read(1024))
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise CommandError(f"No sandbox answers at {url}: {getattr(error, 'reason', error)}") from None
    if not isinstance(health, dict) or health.get("status") != "ok":
        raise CommandError(f"What answers at {url} is not a healthy sandbox")
    say(f"ok: {url}")
    return 0

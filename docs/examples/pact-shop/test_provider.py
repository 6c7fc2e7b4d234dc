from pact import Verifier

from gameball_sandbox import start_server


def test_gameball_keeps_our_pact():
    with start_server("scenario.yaml") as server:
        verifier = Verifier("gameball", "127.0.0.1").add_transport(url=server.url).add_source("pacts")
        verifier.state_handler(f"{server.url}/_sandbox/pact", body=True).verify()

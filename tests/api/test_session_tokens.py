"""A session token stands in for the secret key, for its own customer and on the API key's routes."""

import base64
import json
import subprocess
import sys
from datetime import datetime

import pytest
from joserfc import jwe, jws
from joserfc.jwk import OctKey

from gameball_sandbox import ControlError, Gameball
from tests.support import FROZEN, KEYS, error, ok

NOW = int(datetime.fromisoformat(FROZEN["start"]).timestamp())
ANN = {"customerId": "ann", "exp": NOW + 60}
OTHER_KEY = "k" * 32
DOCUMENTED = {"alg": "A256KW", "enc": "A256CBC-HS512"}


def signed(key, claims=ANN, alg="HS256"):
    return jws.serialize_compact({"alg": alg}, json.dumps(claims), OctKey.import_key(key), algorithms=[alg])


def encrypted(key, text, **header):
    header = DOCUMENTED | header
    return jwe.encrypt_compact(header, text, OctKey.import_key(key), algorithms=list(header.values()))


def token(key, **claims):
    return encrypted(key, signed(key, ANN | claims))


def encoded(value):
    return base64.urlsafe_b64encode(json.dumps(value).encode()).decode().rstrip("=")


def call(sandbox, session_token, route="GET /customers/ann", version="v4.1", **body):
    method, path = route.split()
    headers = {"apikey": sandbox.api_key, "secretkey": "", "X-GB-TOKEN": session_token}
    url = f"{sandbox.base_url}/api/{version}/integrations{path}"
    return sandbox.api.request(method, url, headers=headers, json=body or None)


def test_a_token_serves_its_customer_until_it_expires_on_the_sandboxs_clock(open_shop):
    sandbox = open_shop().sandbox
    anns = token(sandbox.secret_key)
    ok(call(sandbox, anns, "POST /customers", customerId="ann", customerAttributes={"city": "Cairo"}))
    ok(call(sandbox, anns, "GET /configurations/tiers"))
    sandbox.advance("59s")
    assert ok(call(sandbox, anns))["customerAttributes"]["city"] == "Cairo"
    sandbox.advance("1s")
    assert call(sandbox, anns).json()["message"] == "session token has expired"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda key: "nonsense", "is not a compact jwe"),
        (lambda key: f"Bearer {token(key)}", "no quotes and no Bearer"),
        (lambda key: "a.b.c.d.e", "no json object for its encryption header"),
        (lambda key: f"{encoded(DOCUMENTED)}.b.c.d.e", "cannot be decrypted"),
        (lambda key: signed(key), "is signed but not encrypted"),
        (lambda key: encrypted(key, json.dumps(ANN)), "holds no signed jwt"),
        (lambda key: encrypted(OTHER_KEY, signed(key)), "cannot be decrypted"),
        (lambda key: token(key)[:-8] + "A" * 8, "cannot be decrypted"),
        (lambda key: encrypted(key, signed(OTHER_KEY)), "has a wrong signature"),
        (
            lambda key: encrypted(key, f"{encoded({'alg': 'none'})}.{encoded(ANN)}."),
            'alg is "none", expected HS256',
        ),
        (lambda key: encrypted(key, signed(key, alg="HS512")), 'alg is "HS512", expected HS256'),
        (lambda key: encrypted(key, signed(key), enc="A256GCM"), 'enc is "A256GCM", expected A256CBC-HS512'),
        (
            lambda key: encrypted(key, signed(key), alg="dir", enc="A128CBC-HS256"),
            'alg is "dir", expected A256KW',
        ),
        (lambda key: encrypted(key, signed(key), zip="DEF"), 'zip is "DEF"'),
        (lambda key: encrypted(key, signed(key, [])), "no json object for its claims"),
        (lambda key: token(key, exp=None), "no exp claim"),
        (lambda key: token(key, exp="soon"), "no exp claim"),
        (lambda key: token(key, exp=NOW), "has expired"),
        (lambda key: token(key, customerId=None), "no customer id claim"),
        (lambda key: token(key, customerId="Ann"), "it was made for Ann, not ann"),
    ],
)
def test_a_bad_token_is_401_with_its_cause(open_shop, make, cause):
    sandbox = open_shop().sandbox
    response = call(sandbox, make(sandbox.secret_key))
    assert error(response) == (401, 1001)
    assert cause in response.headers["x-sandbox-reason"]


def test_a_token_reaches_no_other_customer_by_path_query_body_or_merging(open_shop):
    customers = [{"customerId": "ann", "email": "ann@example.com"}]
    sandbox = open_shop(scenario={"customers": customers}, channelMerging="email").sandbox
    bos, as_ann = token(sandbox.secret_key, customerId="bo"), {"email": "ann@example.com"}
    before = sandbox.snapshot()
    attempts = [
        call(sandbox, bos),
        call(sandbox, bos, "GET /configurations/cashback?CustomerID=ann"),
        call(sandbox, bos, "POST /events", CustomerId="ann", events={"a": {}}),
        call(sandbox, bos, "POST /customers", customerId="bo", customerAttributes=as_ann),
        call(sandbox, bos, "POST /orders/reward-preview", totalPaid=5, **as_ann),
    ]
    assert {each.json()["message"] for each in attempts} == {"session token is for another customer"}
    assert sandbox.snapshot() == before
    with_claim = token(sandbox.secret_key, customerId="bo", customerEmail="ann@example.com")
    ok(call(sandbox, with_claim, "POST /customers", customerId="bo", **as_ann))


@pytest.mark.parametrize(("quirks", "status"), [({}, 401), ({"readsNeedSecret": False}, 200)])
def test_a_token_opens_only_the_routes_that_the_api_key_opens_on_v4_0(open_shop, quirks, status):
    sandbox = open_shop(quirks=quirks).sandbox
    assert call(sandbox, sandbox.token("ann"), "GET /customers/ann/balance").status_code == status
    refused = call(sandbox, sandbox.token("ann"), "GET /customers/ann/details")
    assert "a session token cannot stand in" in refused.headers["x-sandbox-reason"]


def test_a_token_is_read_only_where_the_secret_is_wanted_and_missing(open_shop):
    sandbox = open_shop().sandbox
    ok(call(sandbox, "nonsense", version="v4.0"))
    ok(
        sandbox.api.get(
            f"{sandbox.base_url}/api/v4.1/integrations/customers/ann", headers={"X-GB-TOKEN": "no"}
        )
    )
    sandbox.seed(program={"highSecurity": True})
    assert [call(sandbox, each, version="v4.0").status_code for each in ("no", sandbox.token("ann"))] == [
        401,
        200,
    ]


@pytest.mark.parametrize(
    ("asked", "seconds"), [({}, 7200), ({"expiresIn": "15m"}, 900), ({"expiresIn": 30}, 30)]
)
def test_the_control_api_makes_the_documented_token(open_shop, asked, seconds):
    sandbox = open_shop().sandbox
    made = ok(sandbox.control.post("/tokens", json={"customerId": "ann", **asked}))["token"]
    key = OctKey.import_key(sandbox.secret_key)
    inner = jwe.decrypt_compact(made, key, algorithms=list(DOCUMENTED.values())).plaintext
    claims = json.loads(jws.deserialize_compact(inner, key, algorithms=["HS256"]).payload)
    assert claims == {"customerId": "ann", "exp": NOW + seconds}


def test_the_default_secret_is_too_short_and_the_refusals_point_to_the_mobile_overlay(start_server):
    sandbox = start_server().shop.sandbox
    reason = call(sandbox, token(OTHER_KEY)).headers["x-sandbox-reason"]
    assert all(words in reason for words in ("this one has 18", "--scenario mobile", "/_sandbox/tokens"))
    with pytest.raises(ControlError, match="--scenario mobile"):
        sandbox.token("alice")

    mobile = Gameball(start_server("--scenario", "demo", "--scenario", "mobile").url, KEYS[0], "")
    anns = token("sandbox-secret-key-for-mobile-32", customerId="alice", exp=2**40)
    assert [
        call(mobile, each, "GET /customers/alice").status_code for each in (anns, mobile.token("alice"))
    ] == [200] * 2
    mobile.close()


def test_a_server_starts_without_loading_cryptography_or_v3():
    lazy = "{'joserfc', 'cryptography', 'mockserver.api.v3.catalogue'}"
    imports = "import sys, mockserver.cli, mockserver.server.running, mockserver.control.app"
    code = f"{imports}; print({lazy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"

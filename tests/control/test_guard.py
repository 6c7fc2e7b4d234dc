import pytest

from tests.support import ok


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://shop.invalid"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"host": "rebound.invalid"},
    ],
)
def test_another_origin_or_host_is_refused_and_changes_nothing(open_shop, headers):
    sandbox = open_shop().sandbox
    response = sandbox.control.post("/clock", json={"advance": "1d"}, headers=headers)
    assert (response.status_code, sandbox.now().day) == (403, 1)


def test_the_control_api_sends_no_cors_headers(gameball):
    own = gameball.control.get("/clock", headers={"origin": gameball.base_url})
    preflight = gameball.control.options(
        "/reset", headers={"origin": "https://shop.invalid", "access-control-request-method": "POST"}
    )
    assert (own.status_code, preflight.is_error) == (200, True)
    assert not [
        name
        for response in (own, preflight)
        for name in response.headers
        if name.startswith("access-control")
    ]


def test_no_file_that_a_request_names_is_read(gameball, tmp_path):
    (tmp_path / "s.yaml").write_text("seed: 1")
    for body in (str(tmp_path / "s.yaml"), "demo"):
        assert "never reads a file" in gameball.control.post("/sandboxes", content=body).json()["error"]
    for path in ("/inspector/..%2Fpages.py", "/inspector/%2E%2E", "/inspector/%00"):
        assert gameball.control.get(path).status_code == 404


def test_the_admin_token_guards_all_but_health(start_server):
    shop = start_server(admin_token="s3cret").shop
    control = shop.sandbox.control
    for header in ("", "Bearer wrong", "s3cret"):
        statuses = [
            control.get(path, headers={"authorization": header}).status_code
            for path in ("/state", "/sandboxes", "/health")
        ]
        assert statuses == [401, 401, 200]
    ok(control.get("/state"))
    ok(shop.order(1))


def test_unknown_sandboxes_routes_and_unreadable_bodies_are_explained(gameball):
    control = gameball.control
    responses = [
        control.get("/clock", headers={"apikey": "typo"}),
        control.get("/clocks"),
        control.post("/seed", content='{"a": '),
    ]
    assert [(each.status_code, each.json()["error"][:24]) for each in responses] == [
        (404, "no sandbox has the apike"),
        (404, "no such route: /_sandbox"),
        (400, "the body is not valid JS"),
    ]


def test_yaml_that_curl_has_joined_into_one_comment_is_refused(gameball):
    response = gameball.control.post("/sandboxes", content="# My shop.customers:  - {customerId: ann}")
    assert (response.status_code, "--data-binary" in response.json()["error"]) == (400, True)

import json

import pytest


@pytest.fixture
def show(page, gameball):
    """Open a view of the test's sandbox. Afterwards, no script may have failed or broken the policy."""
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on(
        "console", lambda message: "Content Security Policy" in message.text and problems.append(message.text)
    )
    page.add_init_script(f"sessionStorage.apiKey ??= {json.dumps(gameball.api_key)}")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    yield lambda view="": page.goto(f"{gameball.base_url}/#{view}")
    assert problems == []

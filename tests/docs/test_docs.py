"""The manual's commands and examples, run as they are written."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from mockserver.formats import documents
from mockserver.scenario.model import Scenario
from mockserver.scenario.validation import validate
from tests.docs.examples import block_with, blocks, run_example, run_the_readmes_checkout
from tests.support import ROOT, needs, run_cli

PAGES = sorted(
    str(path.relative_to(ROOT))
    for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))
    if "node_modules" not in path.parts
)


def test_the_readmes_checkout_prints_what_its_comments_say(start_server):
    run_the_readmes_checkout(start_server().url)


def test_the_checkout_pages_examples_print_what_their_comments_say(start_server):
    helpers = block_with("README.md", "gb() {").partition("HOLD=")[0]
    run_example("".join([helpers, *blocks("docs/guides/checkout.md", "sh")]), start_server().url)


def test_the_readmes_make_commands_start_the_server_and_the_tests():
    commands = re.findall(r"^(make) (\w+)", "".join(blocks("README.md", "sh")), re.MULTILINE)
    plans = [
        subprocess.check_output([needs(make), "-sn", target], cwd=ROOT, text=True)
        for make, target in commands
    ]
    assert [plan.splitlines()[-1].split()[0] for plan in plans] == [
        ".venv/bin/gameball-sandbox",
        ".venv/bin/pytest",
    ]


def test_the_python_shop_and_the_readmes_test_pass_under_parallel_workers(pytester):
    shutil.copytree(ROOT / "docs/examples/python-shop", pytester.path, dirs_exist_ok=True)
    pytester.makepyfile(test_readme=blocks("README.md", "python")[0])
    pytester.makepyfile(test_resets=blocks("docs/guides/testing.md", "python")[1])
    result = pytester.runpytest_subprocess("-n", "2", "-p", "no:schemathesis")
    result.assert_outcomes(passed=8 + 1 + 2)
    result.stdout.no_fnmatch_line("*GameballWarning*")


def test_the_python_shop_is_caught_if_it_retries_under_a_new_id(pytester):
    shutil.copytree(ROOT / "docs/examples/python-shop", pytester.path, dirs_exist_ok=True)
    client = pytester.path / "loyalty.py"
    client.write_text(
        client.read_text().replace("time.sleep(float(asked or 0.05 * attempt))", 'body["orderId"] += "-2"')
    )
    result = pytester.runpytest_subprocess("-k", "lost", "-p", "no:schemathesis")
    result.stdout.fnmatch_lines(["*repeated-after-lost-reply: *order A-1 of 120 was lost*followed as A-1-2*"])


@pytest.mark.parametrize("language", ["python", "js", "ini"])
def test_the_testing_page_quotes_the_example_shops(language):
    files = (path for path in ROOT.glob("docs/examples/*/*") if path.is_file())
    lines = {line.strip() for path in files for line in path.read_text().splitlines()}
    quoted = [line.strip() for line in blocks("docs/guides/testing.md", language)[0].splitlines()]
    assert [line for line in quoted if line not in lines] == []


@pytest.mark.parametrize("page", ["docs/guides/runners.md", "docs/guides/browser-tests.md"])
def test_the_runners_pages_quote_their_projects(page):
    files = [*ROOT.glob("docs/examples/*/*.*"), *ROOT.glob("docs/examples/*/*/*.*")]
    sources = [
        [line.strip() for line in path.read_text("latin-1").splitlines()] for path in files if path.is_file()
    ]

    def is_quoted(snippet, source):
        rest = iter(source)  # In the file's order, though lines may be left out.
        return all(line.strip() in rest for line in snippet.splitlines() if line.strip())

    snippets = blocks(page, "(?:js|ts|json|python|php|java)")
    assert len(snippets) >= 5
    assert [each for each in snippets if not any(is_quoted(each, source) for source in sources)] == []


def test_the_program_on_the_runners_page_runs():
    subprocess.run([sys.executable, "-c", *blocks("docs/guides/runners.md", "py")], check=True)


def test_the_scenario_page_shows_every_default():
    defaults, conditions = map(documents.parse, blocks("docs/reference/scenarios.md", "yaml"))
    assert validate(defaults).model_dump() == Scenario().model_dump()
    assert validate(defaults).program.model_dump(exclude_unset=True) == Scenario().program.model_dump()
    assert validate(conditions).program.campaigns[0].matches({"product_category": "Tea", "total_price": 50})


def test_the_coupon_engine_pages_examples(gameball, receiver):
    page, example = "docs/guides/coupon-engine.md", {}
    receiver.reply = lambda body: body
    exec(blocks(page, "python")[0], example)
    example["test_points_buy_a_coupon_from_our_engine"](gameball, receiver)

    program = documents.parse(blocks(page, "yaml")[0])["program"]
    gameball.seed(program=program | {"captureWebhooks": True})
    code = gameball.api.post("/coupons/predefined", json={"customerId": "alice", "ruleId": 1}).json()["code"]
    sent = json.loads([each for each in gameball.webhooks() if each["kind"] == "coupon"][-1]["body"])
    assert sent == {"code": code, "value": "10", "type": "money_off", "customer": "alice"}


def test_the_converters_example(gameball):
    result = gameball.convert(json.loads(blocks("docs/reference/audit.md", "json")[0]))
    assert (result["items"][0]["discount"], result["total"], result["savings"]) == (
        6,
        3 * 18 - 10 + 5,
        3 * 6 + 10,
    )


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not anchor:
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
    return anchor in (re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)", (ROOT / page).read_text())
    assert [link for link in links if not leads_somewhere(ROOT / page, link)] == []


def test_erins_points_expire_in_three_days(open_shop):
    shop = open_shop(scenario=documents.parse(blocks("docs/guides/customers.md", "yaml")[0]))
    assert shop.balance("erin")["nextExpiringPointsDate"] == "2026-04-04T00:00:00"


def test_the_tutorial_fails_and_passes_where_it_says(pytester):
    page = "docs/tutorial.md"
    shop, earns, discounted, right_total, lost_reply, retry = blocks(page, "python")
    finding, journal, verdicts = (text.strip() for text in blocks(page, "text"))

    def run(*flags):
        pytester.makepyfile(shop=shop, test_shop="\n\n".join([earns, discounted, lost_reply]))
        return pytester.runpytest_subprocess("-p", "no:schemathesis", *flags)

    with_bugs = run(*block_with(page, "--gameball-env --gameball-fail").split()[1:])
    with_bugs.assert_outcomes(passed=1, failed=2)
    assert [text in with_bugs.stdout.str() for text in (finding, journal)] == [True, True]

    shop = re.sub(r'.*"totalPaid".*\n', right_total, re.sub(r".*raise_for_status.*\n", retry, shop))
    explored = run(*block_with(page, "--gameball-explore").split()[1:])
    explored.assert_outcomes(passed=3)
    assert [line for line in explored.outlines if line.startswith("FAILED")] == verdicts.splitlines()
    assert (explored.ret, blocks("README.md", "text")[0] in explored.stdout.str()) == (1, True)

    for ours, own in (("BASE_URL", "URL"), ("API_KEY", "KEY"), ("SECRET_KEY", "SECRET")):
        shop = shop.replace(f"GAMEBALL_{ours}", f"LOYALTY_{own}")
    pytester.makefile(".ini", pytest=blocks(page, "ini")[0])
    run().assert_outcomes(passed=3)


def test_check_treats_overlays_as_the_guide_says(tmp_path):
    page = "docs/guides/scenarios.md"
    for text in blocks(page, "yaml"):
        (tmp_path / text.split()[1]).write_text(text)
    rows = re.findall(r"^\| `(check .*)` \| (\d) ", (ROOT / page).read_text(), re.MULTILINE)
    assert len(rows) == 5
    assert [(command, str(run_cli(*command.split(), cwd=tmp_path).returncode)) for command, _ in rows] == rows


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page for page in PAGES if f"]({page})" not in readme] == ["README.md"]

"""Each runner's example passes as it is. With three faults planted, each is blamed on its own test."""

import re
import socket
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.reports.reading import cases_in
from tests.support import ROOT, needs

EXAMPLES = ROOT / "docs/examples"
EXEC = "gameball-sandbox exec --quiet --report run.html -- "
JARS = """
    junit-jupiter-api junit-jupiter-engine junit-platform-commons junit-platform-console junit-platform-engine
    junit-platform-launcher junit-platform-reporting opentest4j apiguardian-api picocli jackson-core
    jackson-databind jackson-annotations
    """.split()
LAUNCHER = "java org.junit.platform.console.ConsoleLauncher --details=summary"
JUNIT = f"javac -d out *.java && {EXEC} {LAUNCHER} -c CheckoutTest"


class Example(NamedTuple):
    command: str
    shop: str
    wrong_total: tuple[str, str]
    heading: str  # Of a failure, with the test's name as its group.
    all_passed: str
    some_failed: str


_JS_TOTAL, _PYTHON_TOTAL = ("totalPaid: due", "totalPaid: 1"), ('"totalPaid": due', '"totalPaid": 1')
_UNITTEST = r"^(?:FAIL|ERROR): (\w+) ", r"Ran 4 tests.*\n\nOK", r"Ran 4 tests.*\n\nFAILED \(failures=3\)"
RUNNERS = {
    "jest": Example(
        "npm test", "checkout.service.ts", _JS_TOTAL, r"^  ● (.*)", "4 passed, 4 total", "3 failed, 1 passed"
    ),
    "mocha": Example(
        "npm test",
        "shop.js",
        _JS_TOTAL,
        r"^  \d\) the checkout\n +(.*):",
        "4 passing",
        " 1 passing.*3 failing",
    ),
    "playwright": Example(
        "npm test",
        "server.js",
        _JS_TOTAL,
        r"^  \d\) \S+ \W ([\w ]+)",
        "2 workers.*5 passed",
        "4 failed.*1 passed",
    ),
    "unittest": Example("python -m unittest", "shop.py", _PYTHON_TOTAL, *_UNITTEST),
    "unittest, under exec": Example(EXEC + "python -m unittest", "shop.py", _PYTHON_TOTAL, *_UNITTEST),
    "django": Example("python manage.py test", "shop/views.py", _PYTHON_TOTAL, *_UNITTEST),
    "django, in parallel": Example(
        "python manage.py test --parallel 2", "shop/views.py", _PYTHON_TOTAL, *_UNITTEST
    ),
    "phpunit": Example(
        EXEC + "phpunit",
        "Shop.php",
        ("'totalPaid' => $due", "'totalPaid' => 1"),
        r"^(?:\d\) )?CheckoutTest::(\w+)",
        r"OK \(4 tests",
        "Tests: 4, .*Failures: 3",
    ),
    "junit": Example(
        JUNIT,
        "Shop.java",
        ('"totalPaid", due', '"totalPaid", 1'),
        r"^(?:  JUnit Jupiter:CheckoutTest:|CheckoutTest\.)(\w+)",
        "4 tests successful",
        "1 tests successful.*3 tests failed",
    ),
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return str(listener.getsockname()[1])


def variables_for(runner):
    if runner == "playwright":
        browser_path = needs("chromium", "chromium-browser", "google-chrome")
        # Playwright sets FORCE_COLOR in its child processes, and Node warns if NO_COLOR is set too.
        return {"PORT": free_port(), "BROWSER_PATH": browser_path, "NO_COLOR": "", "FORCE_COLOR": "0"}
    if runner == "junit":
        jars = [Path(f"/usr/share/java/{name}.jar") for name in JARS]
        if not all(map(Path.exists, jars)):
            pytest.skip("needs Debian's junit5 and libjackson2-databind-java")
        return {"CLASSPATH": ":".join(map(str, [*jars, "out"]))}
    if runner == "phpunit":
        needs("phpunit")
    return {}


def told_by_test(output, heading):
    """What follows each failure's heading, by the test's name in plain letters."""
    _, *parts = re.split(heading, output.partition("The app left")[0], flags=re.MULTILINE)
    told = {}
    for name, text in zip(parts[::2], parts[1::2], strict=True):
        name = re.sub(r"[\W_]", "", name).lower().removeprefix("test")[:14]
        told[name] = told.get(name, "") + text
    return told


@pytest.mark.parametrize("runner", RUNNERS)
def test_the_example_passes_and_each_planted_fault_fails_its_own_test(copy_of, runner):
    example, name = RUNNERS[runner], runner.partition(",")[0]
    variables, project = variables_for(name), copy_of(EXAMPLES / f"{name}-shop")
    status, output = project.run("sh", "-c", example.command, **variables)
    assert (status, "Warning" in output) == (0, False), output
    assert re.search(example.all_passed, output, re.DOTALL), output

    project.edit(example.shop, *example.wrong_total)
    project.edit(example.shop, "DELETE", "GET")  # The hold is read, and never released.
    project.edit(example.shop, "availablePointsBalance", "pendingPoints")
    status, output = project.run("sh", "-c", example.command, **variables)
    assert status > 0, output
    assert re.search(example.some_failed, output, re.DOTALL), output

    signs = ("paid-mismatch", "hold-left-open", "Gameball journal")
    told = told_by_test(output, example.heading)
    assert {test: [sign for sign in signs if sign in text] for test, text in told.items()} == {
        "takespointsoff": ["paid-mismatch", "Gameball journal"],
        "chargesnothing": ["hold-left-open", "Gameball journal"],
        "showsthepoints": ["Gameball journal"],
        **({"tellsofaholdth": ["paid-mismatch", "Gameball journal"]} if name == "playwright" else {}),
    }, output
    assert "/balance" in told["showsthepoints"]

    if name in ("jest", "mocha"):
        project.run("sh", "-c", EXEC + example.command)
    if name in ("jest", "mocha") or EXEC in example.command:
        cases = cases_in(project.folder / "run.html").values()
        explained = [
            (case["outcome"], bool(case["error"] or case["notes"]), bool(case["requests"])) for case in cases
        ]
        assert explained == [("failed", True, True)] * 3


def test_under_exec_a_finding_names_its_test_though_the_app_reads_its_keys_at_import(copy_of):
    project = copy_of(EXAMPLES / "unittest-shop")
    (project.folder / "tests/__init__.py").write_text("")
    project.edit("tests/test_checkout.py", "= True", "= False")
    project.edit("shop.py", '["LOYALTY_URL"]', '["GAMEBALL_BASE_URL"] + "/api/v4.0/integrations"')
    project.edit("shop.py", *_PYTHON_TOTAL)
    status, output = project.run(*"gameball-sandbox exec --fail-on-findings -- python -m unittest".split())
    assert (status, "\nOK\n" in output) == (1, True), output
    assert "CheckoutTests.test_takes_points_off_the_price: paid-mismatch" in output


def test_subtests_fail_as_usual_in_djangos_workers(copy_of):
    project = copy_of(EXAMPLES / "django-shop")
    twice = "for part in (1, 2):\n            with self.subTest(part=part): self.fail()\n        "
    project.edit("shop/tests.py", "self.gameball.add_fault", twice + "self.gameball.add_fault")
    _, output = project.run("python", "manage.py", "test", "--parallel", "2")
    assert ("FAILED (failures=2)" in output, "RecursionError" in output) == (True, False), output


def test_phpunit_ends_a_test_whose_tear_down_throws_and_only_warns_in_a_separate_process(copy_of):
    needs("phpunit")
    project, tests = copy_of(EXAMPLES / "phpunit-shop"), "tests/CheckoutTest.php"
    more = """private Shop $shop;
        protected function tearDown(): void {
            if (str_contains($this->toString(), 'Shows')) throw new Exception(); }
        /** @runInSeparateProcess */
        public function testWarned(): void {
            $this->assertNotNull($this->control('POST', '/faults', ['path' => '/orders', 'status' => 503])); }
    """
    project.edit(tests, "private Shop $shop;", more)
    _, output = project.run("sh", "-c", EXEC + "phpunit")
    assert re.search(r"testShowsThePoints: Gameball journal:\n.*erin/balance", output), output
    assert ("testWarned: fault-never-struck" in output, "Errors: 1." in output) == (True, True), output

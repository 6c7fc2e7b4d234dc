import json
from datetime import UTC, datetime
from decimal import Decimal

import jsonschema
import pytest

from mockserver.formats import documents
from mockserver.scenario import loader
from mockserver.scenario.loader import ScenarioError

TEXT = "# Café\nprogram: {pointsName: نقاط}\ncustomers:\n  - {customerId: José, points: 5}\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load_files(*contents):
        names = [f"{name}.yaml" for name in "ab"[: len(contents)]]
        for name, content in zip(names, contents, strict=True):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return loader.load(names).scenario

    return load_files


def mistakes(load, *contents):
    with pytest.raises(ScenarioError) as raised:
        load(*contents)
    return raised.value.lines


@pytest.mark.parametrize("name", loader.bundled_names())
def test_bundled_scenarios_load_and_fit_the_schema(name):
    schema = json.loads((loader.BUNDLED / "scenario.schema.json").read_text())
    document = json.loads(loader.load([name]).source)
    jsonschema.validate(document, schema)
    assert not jsonschema.Draft202012Validator(schema).is_valid(document | {"custmers": []})


def test_every_mistake_is_reported_with_file_line_path_and_nearest_name(load):
    text = """\
program:
  cashbak: {}
  dialect: observd
  tiers: {levels: [{name: Gold, minProgress: 1}]}
customers:
  - customerId: ann
    points: many
  - customerId: ann
    tier: gold
holds:
  - {holdReference: h, customerId: anne, points: 1}
locks:
  - {lockReference: l, customerId: ann, coupons: [NONE]}
"""
    assert mistakes(load, text) == [
        "a.yaml:2: program.cashbak is not a known key; did you mean cashback?",
        "a.yaml:3: program.dialect must be 'reference' or 'observed'; did you mean observed?",
        "a.yaml:7: customers[0].points must be a whole number",
        "a.yaml:8: customers[1].customerId is a duplicate: customers[0] is also ann",
        "a.yaml:9: customers[1].tier names the tier gold, which is not there; did you mean Gold?",
        "a.yaml:11: holds[0].customerId names the customer anne, which is not there; did you mean ann?",
        "a.yaml:13: locks[0].coupons[0] names the coupon NONE, which is not there",
    ]


def test_a_mistake_is_blamed_on_the_file_that_made_it(load):
    base = "customers:\n  - {customerId: ann, guest: maybe}\n  - {customerId: ben}\n"
    overlay = '{\n\t"customers": [\n\t\t{"customerId": "ben", "points": -1}\n\t]\n}'
    assert mistakes(load, base, overlay) == [
        "a.yaml:2: customers[0].guest must be true or false",
        "b.yaml:3: customers[0].points must be at least 0",
    ]


def test_files_merge_in_order_and_entries_by_their_ids(load):
    scenario = load(
        "program: {currency: EGP, cashback: {excludeTax: true}}\n"
        "customers: [{customerId: 1, points: 5, tags: [a]}]",
        "program: {cashback: {rewardWalletFactor: 2}}\n"
        "customers: [{customerId: '1', tags: [b]}, {customerId: 2}]",
    )
    cashback = scenario.program.cashback
    assert (scenario.program.currency, cashback.exclude_tax, cashback.reward_wallet_factor) == (
        "EGP",
        True,
        2,
    )
    assert [(each.customer_id, each.points, each.tags) for each in scenario.customers] == [
        ("1", 5, ("b",)),
        ("2", None, None),
    ]


@pytest.mark.parametrize(
    "typed",
    [
        "+11234567890",
        "007",
        "1e5",
        "NO",
        "1.50",
        "12:30",
        "0x1F",
        "1_000",
        "true",
        "2026-01-01",
        "-0",
        "9" * 30,
    ],
)
def test_unquoted_ids_stay_as_typed(load, typed):
    assert load(f"customers:\n  - customerId: {typed}").customers[0].customer_id == typed


def test_numbers_and_switches_are_read_by_their_field(load):
    program = load(
        "program: {requireHash: yes, redemption: {redemptionFactor: 1e-2, holdMinutes: 010}}"
    ).program
    assert (program.require_hash, program.redemption.redemption_factor, program.redemption.hold_minutes) == (
        True,
        Decimal("0.01"),
        10,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_make_no_difference(load, encoding, newline):
    scenario = load(TEXT.replace("\n", newline).encode(encoding))
    assert (scenario.program.points_name, scenario.customers[0].customer_id) == ("نقاط", "José")


@pytest.mark.parametrize(
    "typed", ["2026-03-25", "2026-03-25 00:00", "2026-03-25T02:00:00+02:00", "'2026-03-25t00:00:00.000z'"]
)
def test_spellings_of_a_date(load, typed):
    assert load(f"clock:\n  start: {typed}").clock.start == datetime(2026, 3, 25, tzinfo=UTC)


def laughs():
    levels = [f"l{level}: &l{level} [{', '.join([f'*l{level - 1}'] * 10)}]" for level in range(1, 12)]
    return "\n".join(["l0: &l0 [ha]", *levels])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "a: 1\n# Café".encode("cp1252"),
            "a.yaml:2: is not valid UTF-8 (byte 0xe9); if it is in a Windows code page",
        ),
        ("# نقاط".encode("cp1256"), "Windows code page"),
        (b"seed: 1\0\0\0\0", "holds NUL bytes"),
        ("clock: {start: 03/04/2026}", "clock.start must be a date such as 2026-03-25"),
        ("clock: {start: 20260304}", "clock.start must be a date such as"),
        ("coupons: [{code: A, expiryDate: +3 months}]", "must be a duration such as"),
        ("coupons: [{code: A, value: '1,50'}]", "coupons[0].value must be a number"),
        ("coupons: [{code: A, value: .inf}]", "coupons[0].value must be a number"),
        ("coupons: [{code: A}, {code: a}]", "is a duplicate"),
        ("seed: 1\nseed: 2", "a.yaml:2: gives the key seed twice"),
        ('{"seed": 1,\n"seed": 2}', "a.yaml:2: gives the key seed twice"),
        ('{"seed": 1\n"version": 1}', "a.yaml:2: is not valid JSON"),
        ("clock:\n\tfrozen: true", "indent with spaces"),
        ("clock:\n  start:\xa0null\n  frozen: true", "no-break space"),
        ("```yaml\nseed: 1\n```", "remove the lines of ``` that Markdown"),
        ("seed: [1", "is not valid YAML"),
        ("seed: 1\n---\nseed: 2", "more than one YAML document"),
        ("seed: !!python/name:os.system", "YAML tag"),
        ("- a", "must be a mapping"),
        ("version: 2", "version must be 1"),
        ("a: &a [*a]", "before its anchor is complete"),
        (laughs(), "expand past 1,000,000 values"),
        ("a: " + "[" * 40 + "]" * 40, "nested more than 32"),
        (
            "customers: [{customerId: a, points: 1}]\nholds: [{holdReference: h, customerId: a, points: 2}]",
            "but a has 1",
        ),
        ("program: {campaigns: [{id: 1, name: a}]}", "needs either multiplier or event"),
        ("program: {redemption: {redemptionFactor: 0}}", "must be above 0"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_gets_its_cause(load, content, cause):
    assert cause in mistakes(load, content)[0]


def test_anchors_and_merge_keys_work():
    assert documents.parse("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


def test_a_section_with_everything_commented_out_is_empty(load):
    assert load("customers:\n  # - {customerId: ann}\nprogram:\n").customers == ()


def test_a_named_document_is_blamed_for_its_own_mistakes_only(tmp_path):
    (tmp_path / "s.yaml").write_text("customers:\n  - {customerId: bo, tier: Tin}")
    overlay = {
        "customers": [{"customerId": "bo", "email": "b@example.com"}, {"customerId": "alice", "points": -1}]
    }
    with pytest.raises(loader.ScenarioError) as caught:
        loader.load(["demo", tmp_path / "s.yaml", loader.Named("the marker", overlay)])
    assert [line.split(" ")[0] for line in caught.value.lines] == [f"{tmp_path / 's.yaml'}:2:", "the"]
    assert caught.value.lines[1] == "the marker: customers[1].points must be at least 0"

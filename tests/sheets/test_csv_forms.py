"""CSV files of customers, as people save them."""

import csv
import io

import pytest

from mockserver import loading
from mockserver.scenario.loader import ScenarioError

VENDORS_TABLE = [
    ["Customer ID", "Customer Email", "Mobile Number", "Customer Points", "Birthday", "Required Tier Name"],
    ["00417", "josé@example.com", "+201001234567", "1,200", "17/05/1990", "Gold"],
    ["9e3", "", "0100 123", "", "03/04/1985", ""],
    ["", "only@example.com", "", "0.00", "", ""],
]
EXPECTED = [
    ("00417", "josé@example.com", "+201001234567", 1200, "1990-05-17", "Gold"),
    ("9e3", None, "0100 123", None, "1985-04-03", None),
    ("only@example.com", "only@example.com", None, 0, None, None),
]


def as_text(rows, separator=","):
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
    return out.getvalue()


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The file's customers, laid over demo, and the warnings."""
    monkeypatch.chdir(tmp_path)

    def read(content, name="c.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        blueprint, warnings = loading.load(["demo", name])
        return blueprint.scenario.customers[3:], warnings

    return read


def mistakes(load, content, **options):
    with pytest.raises(ScenarioError) as caught:
        load(content, **options)
    return caught.value.lines


def facts(customer):
    born = customer.customer_attributes and customer.customer_attributes["dateOfBirth"]
    return customer.customer_id, customer.email, customer.mobile, customer.points, born, customer.tier


def column(name, *cells):
    return as_text([["customerId", name], *([f"c{number}", cell] for number, cell in enumerate(cells))])


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_every_separator_and_encoding_gives_the_same_customers(load, separator, encoding):
    customers, warnings = load(as_text(VENDORS_TABLE, separator).encode(encoding))
    assert list(map(facts, customers)) == EXPECTED
    guess = "c.csv: is not UTF-8, so it is read as Windows-1252, as in 'josé'"
    assert [each.partition(". If")[0] for each in warnings] == ([guess] if encoding == "cp1252" else [])


HEADER, *ROWS = VENDORS_TABLE
FORMS = {
    "a title": as_text([["Our customers, by email; 2026"], [], *VENDORS_TABLE], ";"),
    "excel's separator line": "sep=;\n" + as_text(VENDORS_TABLE, ";"),
    "empty rows": as_text([[], HEADER, [""] * 6, ROWS[0], [], [" "], *ROWS[1:], [""] * 6]),
    "a repeated header": as_text([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "our own names": as_text(
        [["CUSTOMER_ID", " email ", "Mobile", "points", "Date of birth", "TIER"], *ROWS]
    ),
    "padding": as_text(VENDORS_TABLE, ";").replace(";", " ; "),
    "separators at the ends": as_text([HEADER, *([*row, ""] for row in ROWS)]),
    "short rows": as_text([HEADER, ROWS[0], ROWS[1][:5], ROWS[2][:4]]),
    "cells kept as text": as_text(VENDORS_TABLE).replace("00417", '="00417"').replace("+20", "'+20"),
    "a markdown fence": f"```csv\n{as_text(VENDORS_TABLE)}```\n",
    "a line break in a name": as_text([[name.replace(" ", "\n") for name in HEADER], *ROWS]),
    "a title like a key": as_text([["customers: March"], *VENDORS_TABLE]),
    "a database's export": as_text([[cell or "NULL" for cell in row] for row in VENDORS_TABLE]) + "\x1a",
    "old mac line ends": as_text(VENDORS_TABLE).replace("\r\n", "\r"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_customers(load, form):
    customers, warnings = load(FORMS[form])
    assert (list(map(facts, customers)), warnings) == (EXPECTED, [])


def test_excels_unicode_text_is_a_table_and_a_scenario_of_any_name_is_still_a_scenario(load):
    assert len(load(as_text(VENDORS_TABLE, "\t").encode("utf-16"), "c.txt")[0]) == 3
    for name in ("s.txt", "s.csv"):
        assert load("# Mine\ncustomers: [{customerId: email}]", name)[0][0].customer_id == "email"


def test_our_other_keys_are_read_and_other_columns_become_custom_attributes(load):
    rows = [
        ["email", "First name", "tags", "Is Active", "Shoe size", "Note"],
        ["a@b.c", "Al", "vip; new", "FALSE", "07", "one,\ntwo"],
    ]
    [customer], warnings = load(as_text(rows))
    assert (customer.tags, customer.is_active) == (("vip", "new"), False)
    assert customer.customer_attributes == {
        "firstName": "Al",
        "custom": {"Shoe size": "07", "Note": "one,\ntwo"},
    }
    assert warnings == ["c.csv: has columns that become custom attributes: Shoe size, Note"]


@pytest.mark.parametrize(
    ("cells", "points"),
    [
        (
            ["1,200", "1.200,00", "1.200", "1200.0", "1,200.00", "1 200", "1\xa0200", "1'200", "+1200"],
            [1200] * 9,
        ),
        (["1,000", "1.000", "1.234.567", "1,20,000", "007", "5,0"], [1000, 1000, 1234567, 120000, 7, 5]),
        (["1200.000", "5.000", "1,000"], [1200, 5, 1000]),
    ],
)
def test_points_in_any_grouping(load, cells, points):
    assert [each.points for each in load(column("points", *cells))[0]] == points


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        (["03/04/1990", "13/04/1990"], ["1990-04-03", "1990-04-13"]),
        (["03/04/1990", "4/13/90 0:00"], ["1990-03-04", "1990-04-13"]),
        (["3.4.05", "31.12.1999", "1990-03-04"], ["2005-04-03", "1999-12-31", "1990-03-04"]),
        (["05/05/1990", "1990/3/4", "1990-03-04T23:00:00-05:00"], ["1990-05-05", "1990-03-04", "1990-03-04"]),
        (["4-Mar-90", "March 4, 1990", "4 sept 1990"], ["1990-03-04", "1990-03-04", "1990-09-04"]),
    ],
)
def test_the_whole_column_decides_the_order_of_day_and_month(load, cells, dates):
    assert [facts(each)[4] for each in load(column("Birthday", *cells))[0]] == dates


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (
            column("Birthday", "05/05/1990", "03/04/1990"),
            "c.csv:3: Birthday has '03/04/1990', and no cell shows whether",
        ),
        (
            column("Birthday", "13/04/1990", "04/13/1990"),
            "c.csv:2: Birthday has the day first in '13/04/1990', and the month",
        ),
        (
            column("Birthday", "31/02/1990"),
            "c.csv:2: Birthday must be a date such as 1990-05-17, and not '31/02/1990'",
        ),
        (column("Birthday", "33010"), "c.csv:2: Birthday must be a date"),
        (
            column("Mobile Number", "2.01E+11"),
            "c.csv:2: Mobile Number is '2.01E+11', which a spreadsheet has damaged",
        ),
        (
            column("Mobile Number", "2,01E+11"),
            "c.csv:2: Mobile Number is '2,01E+11', which a spreadsheet has damaged",
        ),
        (column("mobile", "201001234567.0"), "c.csv:2: mobile is '201001234567.0', which a spreadsheet"),
        (column("mobile", "#NAME?"), "c.csv:2: mobile is '#NAME?', an error"),
        (column("points", "many"), "c.csv:2: points must be a whole number, 0 or more, and not 'many'"),
        (column("points", "-5"), "c.csv:2: points must be a whole number"),
        (column("points", "1,200,00"), "c.csv:2: points must be a whole number"),
        (column("points", "9" * 15), "c.csv:2: points must be at most"),
        (
            column("Tier", "Gold", "Glod"),
            "c.csv:3: Tier names the tier Glod, which is not there; did you mean Gold?",
        ),
        (
            "Title\nCustomer ID\nann\n\nann",
            "c.csv:5: Customer ID is a duplicate: the one on line 3 is also ann",
        ),
        ("customerId,points\na,1,200", "c.csv:2: has 3 cells in this row, and 2 in its header"),
        ("customerId,points,note\na,5,\nb,1,200,\nc,5,", "c.csv:3: has 4 cells in this row"),
        ('customerId,note\na,"open\nb,x\n', "c.csv:2: has a quote that is never closed"),
        ("email,Customer Email\na,b", "c.csv:1: has two columns for one thing: email and Customer Email"),
        ("Name,Points\nAnn,5", "c.csv:1: has no column for a customer's id, email or mobile"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_cannot_be_read_names_its_line_and_column(load, content, told):
    assert mistakes(load, content)[0].startswith(told)


@pytest.mark.parametrize(
    "footer", [["Total", "", "", "1,200"], ["Total", "3 customers", "", "$5"], ["Exported on 1 April"]]
)
def test_a_footer_is_no_customer(load, footer):
    customers, warnings = load(as_text([*VENDORS_TABLE, footer]))
    assert list(map(facts, customers)) == EXPECTED
    assert warnings == ["c.csv: ends in totals or a remark, on line 5, which is left out"]


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(load):
    assert mistakes(load, "email\nzoë\njosé\n".encode() + b"\xe9")[0].startswith(
        "c.csv:4: is not valid UTF-8"
    )


def test_a_fault_of_a_whole_column_is_one_line(load):
    [mistake] = mistakes(load, column("Mobile Number", *(f"2.{n}E+11" for n in range(500))))
    assert mistake.endswith("(and 499 more like it; next, line 3, 4, 5)")


def test_an_id_that_looks_damaged_and_a_file_with_no_rows_are_warned_of(load):
    assert "may have damaged" in load("customerId\n1.23E+11")[1][0]
    assert [load(text)[1] for text in ("customerId\n", "")] == [["c.csv: is empty, so it adds nothing"]] * 2


def test_the_server_and_a_marker_read_it_and_warn(start_server, pytester):
    path = pytester.path / "c.csv"
    path.write_bytes(as_text(VENDORS_TABLE, ";").encode("cp1252"))
    server = start_server("--scenario", "demo", "--scenario", path)
    assert (server.shop.points("00417")[0], server.shop.tier("00417")[0]) == (1200, "Gold")
    assert "c.csv: is not UTF-8" in server.output

    pytester.makepyfile(
        """
        import pytest

        @pytest.mark.gameball("demo", "c.csv")
        def test_it(gameball):
            assert gameball.api.get("/customers/00417/balance").json()["totalPointsBalance"] == 1200
        """
    )
    result = pytester.runpytest_subprocess(f"--gameball-url={server.url}", "-p", "no:schemathesis")
    result.assert_outcomes(passed=1, warnings=1)

import datetime
import io
import zipfile

import openpyxl
import pytest

from mockserver.formats import capacity
from tests.sheets.reading import read, refusal
from tests.support import run_cli

HEADER = ["Customer ID", "Points"]


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def rewritten(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(saved := io.BytesIO(), "w") as after:
        for name in before.namelist():
            part = before.read(name)
            after.writestr(name, part.replace(old, new) if "sheet1" in name else part, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def test_typed_cells_are_read_as_they_are_shown():
    def show_zeros(book):
        book.active["E4"].number_format = "00000"

    rows = [["Our customers"], [], [*HEADER, "Birthday", "Mobile Number", "Zip", "Guest"]]
    rows.append([8123456789012, 1200.0, datetime.date(1990, 3, 4), 201001234567, 2134, True])
    customer = {"customerId": "8123456789012", "points": 1200, "dateOfBirth": "1990-03-04"}
    customer |= {"mobile": "201001234567", "zip": "02134", "guest": True}
    assert read(workbook(show_zeros, People=rows)) == ([customer], [], [])


def test_a_numbers_fraction_is_never_thousands_and_its_line_is_the_rows():
    customers, _, [warning] = read(workbook(People=[[], HEADER, ["a", 31.125]]))
    assert customers[0]["points"] == 31
    assert warning.startswith("a.csv:3: Points is '31.1250', but must be whole")


def test_each_visible_sheet_is_read_and_others_are_named():
    def finish(book):
        book["Old"].sheet_state = "hidden"
        book["Offers"]["B2"].number_format = "0%"

    sheets = {"Notes": [["Read me"]], "People": [HEADER, ["a", 5]], "Old": [HEADER, ["b", 6]], "Empty": []}
    sheets["Sales"] = [["Order ID", *HEADER], ["o1", "a", 77]]
    sheets["Offers"] = [["Coupon Code", "Value"], ["C", 0.15]]
    assert read(workbook(finish, **sheets)) == (
        [{"customerId": "a", "points": 5}],
        [{"code": "C", "value": 15, "type": "percentage"}],
        ["a.csv:People: leaves out the sheets that list neither customers nor coupons: Notes, Sales"],
    )


def test_a_stated_size_that_is_too_small_loses_no_row():
    data = rewritten(workbook(People=[HEADER, ["a", 1], ["b", 2]]), b'ref="A1:B3"', b'ref="A1:A1"')
    assert [each["points"] for each in read(data).customers] == [1, 2]


GOOD = workbook(People=[HEADER, ["a", 1]])


@pytest.mark.parametrize(
    ("data", "told"),
    [
        (GOOD[:-200], "is not an .xlsx workbook, or is damaged"),
        (rewritten(GOOD, b"</sheetData>", b""), "is not an .xlsx workbook, or is damaged"),
        (rewritten(GOOD, b"<worksheet", b"<!DOCTYPE a><worksheet"), "has a DOCTYPE"),
        (b"\xd0\xcf\x11\xe0", "is an .xls workbook, or has a password"),
        (workbook(People=[HEADER, ["a", "=1+1"]]), "has formulas that were never calculated"),
        (workbook(People=[HEADER, ["a", "#REF!"]]), "a.csv:2: Points is '#REF!'"),
        (workbook(People=[HEADER, [12345678901234567, 1], [12345678901234568, 1]]), "has damaged"),
        (workbook(People=[["Report"], ["Account", "Punkte"], [1, 2]]), "Rename Account to Customer ID"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_says_why(data, told):
    assert told in refusal(data)


def test_one_that_inflates_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(capacity, "_gigabytes", lambda: 2)
    with zipfile.ZipFile(saved := io.BytesIO(GOOD), "a") as archive:
        archive.writestr("xl/sharedStrings2.xml", "")
        archive.filelist[-1].file_size = 257 * 2**20
    assert "has more than 256 MiB once it is inflated" in refusal(saved.getvalue())


@pytest.mark.parametrize(("name", "data"), [("c.xlsx", GOOD), ("c.csv", b"Email\na")], ids=["xlsx", "csv"])
def test_only_a_workbook_imports_its_library(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    result = run_cli("check", name, variables={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.stdout == f"{name}: ok, 1 customer and 0 coupons\n"
    assert ("openpyxl" in result.stderr) == (name == "c.xlsx")

"""Files are decoded by detection, and HTTP bodies by their declared charset."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mockserver.api import bodies
from mockserver.formats.text import Unreadable, decode
from mockserver.loyalty.errors import Malformed

JSON = {b"content-type": b"application/json"}


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\r\ufeff")))
@example("Customer ID,First Name\n0,⊇\u2796⊂\n")
@example("# coding: cp1252\nJosé")
def test_valid_utf8_is_always_decoded_as_utf8(text):
    warnings = []
    assert (decode(text.encode(), warnings.append), warnings) == (text, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_large_file_with_one_late_accent_is_decoded(encoding):
    text = "c1,John Smith\n" * 800_000 + "c2,José\n"
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        *((name, 1252) for name in ("José", "Müller", "€", "Núñez", "Søren", "Ángel")),
        *((name, 1256) for name in ("علي", "نور", "مي", "نورة", "محمد", "عبد الله")),
    ],
)
@pytest.mark.parametrize("row_count", [1, 400])
def test_code_page_is_decoded_with_a_warning(name, code_page, row_count):
    text, warnings = "Customer ID,First Name\n" + f"1,{name}\n" * row_count, []
    assert decode(text.encode(f"cp{code_page}"), warnings.append) == text
    assert [f"Windows-{code_page}" in warning for warning in warnings] == [True]


def test_code_page_is_rejected_without_a_warning_callback():
    with pytest.raises(Unreadable, match="is not valid UTF-8") as caught:
        decode("a: 1\nb: José".encode("cp1252"))
    assert caught.value.line == 2


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "cp1252"])
def test_body_in_an_undeclared_charset_is_rejected(encoding):
    with pytest.raises(Malformed):
        bodies.json_of('{"name": "José"}'.encode(encoding), JSON)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_upload_without_a_charset_is_decoded_as_a_file(encoding):
    assert bodies.decode_upload("name: José".encode(encoding), JSON) == "name: José"


def test_upload_with_a_charset_is_decoded_by_it():
    headers = {b"content-type": b"text/yaml; charset=windows-1252"}
    assert bodies.decode_upload("name: José".encode("cp1252"), headers) == "name: José"

"""Each order of a file is found with the line on which it starts."""

import pytest

from mockserver.api.order_files import payloads_in
from mockserver.formats.text import Unreadable


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ('[\n{"a":\n"é"},\n\n{"a":\n"é"}]', [2, 5]),
        ('{\n"a": 1\n}\n{\n"a": 1\n}', [1, 4]),
        ('{"a": 1}\n{"a', [1, 2]),
        ('{"a\n{"a": 1}\n{"a": 1}\noops', [1, 2, 3, 4]),
    ],
)
def test_each_payload_has_its_first_line(text, lines):
    assert [line for line, _ in payloads_in("orders", text.encode())] == lines


@pytest.mark.parametrize("start", ["[", '{"body": ['])
def test_missing_comma_in_an_array_is_reported_with_its_line(start):
    with pytest.raises(Unreadable, match="is not valid JSON") as caught:
        payloads_in("orders", f'{start}\n{{"a": 1}}\n{{"a": 2}}\n]'.encode())
    assert caught.value.line == 3

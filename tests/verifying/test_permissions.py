"""A file or directory that the user may not read is reported as unreadable."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import needs

STUB = {
    "request": {"method": "GET", "url": "/api/v4.0/integrations/customers/7/balance"},
    "response": {"bodyFileName": "body.json"},
}


@pytest.mark.parametrize(
    ("restricted", "mode", "argument"),
    [
        ("stubs/mappings/v4/stub.json", 0o000, "stubs"),
        ("stubs/mappings", 0o000, "stubs"),
        ("stubs/mappings", 0o400, "stubs"),
        ("stubs/mappings/v4", 0o400, "stubs"),
        ("stubs/mappings", 0o000, "stubs/mappings/v4"),
        ("stubs/mappings", 0o000, "stubs/mappings/v4/stub.json"),
        ("private", 0o000, "stubs"),
    ],
)
def test_verify_reports_a_denied_permission(tmp_path, restricted, mode, argument):
    for name, document in {"stubs/mappings/v4/stub.json": STUB, "private/bodies/body.json": {}}.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(json.dumps(document))
    (tmp_path / "stubs/__files").symlink_to(tmp_path / "private/bodies")
    # Without these two capabilities, root is subject to permissions as any other user is.
    prefix = [needs("setpriv"), "--bounding-set=-dac_override,-dac_read_search"] if os.getuid() == 0 else []
    command = [*prefix, sys.executable, "-m", "mockserver", "verify", tmp_path / argument]
    (tmp_path / restricted).chmod(mode)
    try:
        result = subprocess.run(command, capture_output=True, text=True, timeout=30)
    finally:
        (tmp_path / restricted).chmod(0o700)
    assert result.returncode == 2
    assert "Permission denied" in result.stderr

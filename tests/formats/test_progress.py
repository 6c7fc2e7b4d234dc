"""A progress bar costs a small input no import, and a large one no process."""

import subprocess
import sys

SCRIPT = """
import sys, psutil
from mockserver.formats.progress import progress_bar

with progress_bar("Reading", 10, "rows") as report:
    report(5)
assert "tqdm" not in sys.modules
with progress_bar("Reading", 100_000, "rows") as report:
    report(5)
    assert not psutil.Process().children()
"""


def test_progress_bar_without_a_terminal_prints_nothing_and_starts_no_process():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=30)
    assert (result.returncode, result.stderr) == (0, "")

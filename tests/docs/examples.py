"""Taking the examples out of the manual."""

import json
import os
import re
import subprocess

from tests.support import ROOT, needs


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


def block_with(page, text):
    [block] = (each for each in blocks(page, "sh") if text in each)
    return block


def run_example(script, url):
    """Each reply that it prints must have the fields that the next comment shows. Returns their number."""
    needs("curl")
    command = [needs("sh"), "-ec", script.replace("http://127.0.0.1:8400", url)]
    output = subprocess.check_output(command, text=True, env=os.environ | {"no_proxy": "127.0.0.1"})
    promised = [json.loads(f"{{{fields}}}") for fields in re.findall(r"^# (.*)", script, re.MULTILINE)]
    replies = zip(promised, map(json.loads, output.splitlines()), strict=True)
    assert promised
    assert [{name: reply.get(name) for name in fields} for fields, reply in replies] == promised
    return len(promised)


def run_the_readmes_checkout(url):
    assert run_example(block_with("README.md", "gb() {"), url) == 3

"""Reading a report back."""

import json
import re
from xml.etree import ElementTree


def data_in(page):
    return json.loads(re.search(r'<script id="run" type="application/json">(.*?)</script>', page)[1])


def cases_in(path):
    return {case["name"].rpartition("::")[2]: case for case in data_in(path.read_text())["cases"]}


def outcomes_in(path):
    """Of a JUnit XML file: each test's name, and the tags and texts within it."""
    tests = ElementTree.parse(path).iter("testcase")
    return {test.get("name"): {each.tag: each.text or "" for each in test} for test in tests}

"""A run's report as one HTML page, drawn by the inspector's own scripts."""

import base64
import hashlib
import re
from collections import Counter
from functools import cache
from pathlib import Path
from string import Template

import msgspec

from mockserver.control.run_report.cases import Run
from mockserver.control.run_report.evidence import as_script_data

_HERE = Path(__file__).parent
_INSPECTOR = _HERE.with_name("inspector")
_STYLES = (_INSPECTOR / "base.css", _INSPECTOR / "views.css", _HERE / "report.css")
_SCRIPTS = (
    *(_INSPECTOR / name for name in ("dom.js", "format.js", "parts.js")),
    _HERE / "no_links.js",
    *(_INSPECTOR / name for name in ("explanation.js", "request.js")),
    _HERE / "report.js",
)


def written(run: Run) -> str:
    listed = msgspec.structs.replace(run, cases=[each for each in run.cases if each.needs_explaining])
    counts = Counter(each.outcome for each in run.cases if each.kind == "test")
    data = as_script_data(msgspec.to_builtins(listed) | {"counts": counts}).decode()
    return Template((_HERE / "report.html").read_text()).substitute(_assets(), data=data)


@cache
def _assets() -> dict[str, str]:
    style, script = ("\n".join(path.read_bytes().decode() for path in paths) for paths in (_STYLES, _SCRIPTS))
    # A page that is opened from disk may not import modules, so they become one.
    script = re.sub(r"^import .*\n|^export ", "", script, flags=re.MULTILINE)
    policy = (
        f"default-src 'none'; style-src {_hash_of(style)}; script-src {_hash_of(script)}; base-uri 'none'"
    )
    return {"style": style, "script": script, "policy": policy}


def _hash_of(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

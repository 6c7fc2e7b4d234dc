"""Record what a release offers. Run `python -m tests.tools.record_release VERSION` once, on its code."""

import json
import sys

from gameball_sandbox import Gameball
from gameball_sandbox.process import ServerProcess
from mockserver.scenario import loader
from tests.release import checkout, surface
from tests.support import ROOT


def replies_by_run():
    server = ServerProcess()
    try:
        for run, sources in checkout.RUNS.items():
            gameball = Gameball.create(server.url, json.loads(loader.load(sources).source))
            yield run, checkout.replies(gameball, run)
            gameball.remove()
    finally:
        server.stop()


if __name__ == "__main__":
    folder = ROOT / "tests/release" / sys.argv[1]
    folder.mkdir()
    for name, content in {
        "surface": surface.surface(),
        "checkout": dict(replies_by_run()),
    }.items():
        (folder / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")

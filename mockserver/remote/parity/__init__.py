"""Finding out which way an account goes on each quirk."""

from collections.abc import Callable

from mockserver.remote.parity.probes import PROBES
from mockserver.remote.parity.verdicts import Undetermined, Unfitting, Verdict
from mockserver.remote.parity.visit import Visit


def examine(visit: Visit, on_progress: Callable[[int], object]) -> dict[str, Verdict]:
    """Whatever happens, what was done is undone, or else named in `visit.left_behind`."""
    verdicts = {}
    try:
        visit.begin()
        for quirk, probe in PROBES.items():
            try:
                verdicts[quirk] = probe(visit)
            except Undetermined as reason:
                verdicts[quirk] = Verdict("not determined", str(reason))
            except Unfitting as reason:
                verdicts[quirk] = Verdict("fits neither", str(reason))
            on_progress(len(verdicts))
    finally:
        visit.undo()
    if visit.is_interrupted:
        raise KeyboardInterrupt
    return verdicts

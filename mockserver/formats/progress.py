"""A progress bar on standard error, for large inputs on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock

lazy from tqdm import tqdm

_LARGE = 5_000
_LOCK = RLock()  # tqdm's default is a multiprocessing lock, which starts a resource tracker process.


@contextmanager
def progress_bar(
    label: str, total: int, unit: str, *, least: int = _LARGE
) -> Iterator[Callable[[int], object]]:
    """Yield a function to be told how many of `total` are done. Less than `least` gets no bar."""
    if total < least:  # Importing tqdm would slow a small scenario's launch.
        yield lambda done: None
        return
    tqdm.set_lock(_LOCK)
    with tqdm(desc=label, total=total, unit=f" {unit}", leave=False, disable=None) as bar:
        yield lambda done: bar.update(done - bar.n)

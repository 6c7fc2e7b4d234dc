"""Print the seconds and the peak bytes that a server takes to load a scenario and start."""

import resource
import sys
import time

from mockserver.server.options import Options
from mockserver.server.running import run, serving


async def seconds_to_start(scenario):
    started = time.perf_counter()
    async with serving(Options(scenario=[scenario], port=0), sys.stderr):
        return time.perf_counter() - started


run(seconds_to_start("demo"))  # Leaves one-off costs, such as building the models, out of the figure.
print(run(seconds_to_start(sys.argv[1])), 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)

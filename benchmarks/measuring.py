"""How the benchmarks measure time and memory."""

import resource
import sys
import time
import tracemalloc


def least_times(jobs, tries):
    """The least CPU time of each job, with the jobs taking turns."""
    least = dict.fromkeys(jobs, float("inf"))
    for _ in range(tries):
        for name, job in jobs.items():
            began = time.process_time()
            job()
            least[name] = min(least[name], time.process_time() - began)
    return least


def least_time(job, tries):
    return least_times({"only": job}, tries)["only"]


def allocated_megabytes(job):
    """The peak of what Python and NumPy allocate for the job."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process_megabytes(usage=None):
    """The peak size of this process, or of the one whose `usage` is given."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6

# SPDX-License-Identifier: GPL-2.0-only
"""Decides which suites share a boot, in what order they start, and how many run at a time."""

import contextlib
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from pathlib import Path

from harness import host, machine, panel_list, source
from harness.kernel import DEFAULT, Kernel
from harness.rootfs import Root

from .boot import Boot
from .guest_suite import GuestSuite
from .host_suite import HostSuite
from .suite import Report, Suite

DURATIONS = {row["suite"]: int(row["seconds"])
             for row in panel_list.read_rows(Path(__file__).with_name("durations.tsv"))}
DEFAULT_DURATION_S = 15
SLOW_DURATION_S = 300
MAX_SHARED_BOOT_S = 400
# A guest of kselftests waits for its panels about three quarters of the time, but the
# tests that check a state before the driver's retry fail with less than half a core.
GUESTS_PER_CORE = 2


def estimate_duration(*suites: Suite) -> int:
    return sum(DURATIONS.get(suite.source.stem,
                             SLOW_DURATION_S if is_slow(suite) else DEFAULT_DURATION_S)
               for suite in suites)


def is_slow(suite: Suite) -> bool:
    return suite.source.stem.endswith("_slow") or suite.source.parent.name == "packaging"


def _can_share_boot(first: GuestSuite, second: GuestSuite) -> bool:
    """On the other kernels each suite has its own boot, so that test-all covers both ways."""
    return (first.kernel is second.kernel is DEFAULT and not (is_slow(first) or is_slow(second))
            and first.with_mipi_dbi == second.with_mipi_dbi
            and not (first.shuts_down and second.shuts_down))


def group_into_boots(suites: list[GuestSuite], guest_count: int) -> list[Boot]:
    """Add each suite, longest first, to the shortest boot that it can share."""
    min_boot_count = max(guest_count, estimate_duration(*suites) / MAX_SHARED_BOOT_S)
    groups: list[list[GuestSuite]] = []
    for suite in sorted(suites, key=estimate_duration, reverse=True):
        candidates = [group for group in groups
                      if all(_can_share_boot(suite, member) for member in group)]
        if candidates and len(groups) >= min_boot_count:
            min(candidates, key=lambda group: estimate_duration(*group)).append(suite)
        else:
            groups.append([suite])
    groups.sort(key=lambda group: estimate_duration(*group), reverse=True)
    return [Boot(sorted(group, key=lambda suite: suite.shuts_down)) for group in groups]


def _get_guest_count(kernel: Kernel, max_jobs: int | None) -> int:
    # A guest with two processors needs a core for each. Otherwise one spins on a lock while
    # the host has stopped the other, which holds it, and the suite takes several times as long.
    if machine.get_cpu_count(kernel) > 1:
        return min(max(host.CORES // 2, 1), max_jobs or host.CORES)
    return max_jobs or GUESTS_PER_CORE * host.CORES


def _prefetch_cache(pool: ThreadPoolExecutor, kernel: Kernel) -> None:
    """Fill an empty cache in parallel. A guest that needs a failed step repeats and reports it."""
    pool.submit(source.get_source_tree, DEFAULT.series)
    pool.submit(Root(kernel.arch, ("tests",)).get_tree)
    pool.submit(kernel.get_image)


def _run_on_kernel(kernel: Kernel, suites: list[Suite], keyword: str,
                   max_jobs: int | None) -> Generator[Report, None, None]:
    host_suites = sorted((suite for suite in suites if isinstance(suite, HostSuite)),
                         key=estimate_duration, reverse=True)
    guest_suites = [suite for suite in suites if isinstance(suite, GuestSuite)]
    guest_count = _get_guest_count(kernel, max_jobs) if guest_suites else max_jobs or 1

    with contextlib.ExitStack() as stack:
        def create_pool(thread_count: int) -> ThreadPoolExecutor:
            pool = ThreadPoolExecutor(thread_count)
            stack.callback(pool.shutdown, cancel_futures=True)
            return pool

        guest_pool = create_pool(guest_count)
        host_pool = guest_pool if max_jobs else create_pool(host.CORES + 2)
        if guest_suites and not max_jobs:
            _prefetch_cache(create_pool(3), kernel)
        futures: list[Future[list[Report]]] = []
        futures += [guest_pool.submit(boot.run, keyword)
                    for boot in group_into_boots(guest_suites, guest_count)]
        futures += [host_pool.submit(suite.run, keyword) for suite in host_suites]
        for future in as_completed(futures):
            yield from future.result()


def run_suites(suites: list[Suite], keyword: str,
               max_jobs: int | None) -> Generator[Report, None, None]:
    """Yields the reports as they arrive. The host's suites run beside the default kernel's."""
    by_kernel: dict[Kernel, list[Suite]] = {}
    for suite in suites:
        kernel = suite.kernel if isinstance(suite, GuestSuite) else DEFAULT
        by_kernel.setdefault(kernel, []).append(suite)
    for kernel, kernel_suites in by_kernel.items():
        yield from _run_on_kernel(kernel, kernel_suites, keyword, max_jobs)

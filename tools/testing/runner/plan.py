# SPDX-License-Identifier: GPL-2.0-only
"""Selects the suites of a run."""

from fnmatch import fnmatch

from harness.kernel import DEFAULT, Kernel

from .guest_suite import GuestSuite
from .host_suite import HostSuite
from .suite import SOURCES, TESTS, Suite

# These reach all of the code that replaces the mipi-dbi helper.
ALSO_WITHOUT_MIPI_DBI = ("bus_test", "panels_test")
ONLY = {
    # Only the page size differs, so run the suites that map, split or copy buffers.
    "6.12-16k": ("fbdev_test", "geometry_test", "kms_test", "panels_test", "transfer_test"),
    # Only PREEMPT_RT differs, so run the suites that use or cancel timers and interrupts.
    "6.12-rt": ("busy_test", "refresh_limits_test", "faults_test", "fbdev_test", "lifetime_test",
                "power_test", "real_time_test", "burst_test", "stress_test", "vblank_test"),
}
# Patterns for the names of the suites that need --full.
FULL_ONLY = (
    # Tests of the harness, the emulator, the linters and the schema
    "host/harness/*", "host/emulator/*", "*/test_manual_check", "*/test_binding",
    # Exhaustive, random and repeated runs
    "*/spi_error_test", "*/random_test", "*/stress_test", "*/lifetime_test", "*-no-mipi-dbi",
    "*/test_driver_properties",
    # Builds from scratch
    "*/test_make_variables", "*/test_python_wheel", "*/test_install",
    # Other projects' programs, and waveforms of their real length
    "*/clients_test", "*/real_time_test",
    # The tools under QEMU, apart from test_virtual_in_guest
    "*/test_guest_*", "*/test_doctor_without_overlay", "*/test_first_card", "*/test_touch",
)


def _find_guest_suites(kernel: Kernel, with_slow: bool) -> list[Suite]:
    slow = sorted(SOURCES.glob("*_slow.c")) if with_slow and kernel is DEFAULT else []
    found: list[Suite] = []
    for path in slow + sorted(SOURCES.glob("*_test.c")):
        if kernel.name in ONLY and path.stem not in ONLY[kernel.name]:
            continue
        name = f"{kernel.name}/{path.stem}"
        found.append(GuestSuite(name, path, kernel))
        if path.stem in ALSO_WITHOUT_MIPI_DBI:
            found.append(GuestSuite(f"{name}-no-mipi-dbi", path, kernel, with_mipi_dbi=False))
    return found


def _find_host_suites(with_slow: bool, is_full: bool, names: list[str]) -> list[HostSuite]:
    patterns = ["packaging/test_*.py"] if with_slow or "packaging" in names else []
    if with_slow or any("slow" in name for name in names):
        patterns.append("host/*/*_slow.py")
    return [HostSuite(str(path.relative_to(TESTS).with_suffix("")), path, with_all_panels=is_full)
            for pattern in [*patterns, "host/*/test_*.py"] for path in sorted(TESTS.glob(pattern))]


def select_suites(kernels: list[Kernel], with_slow: bool, is_full: bool,
                  names: list[str]) -> list[Suite]:
    """is_full adds the suites of FULL_ONLY, and all panels to the sweeps.

    Slow suites also run when they are asked for by name.
    """
    found: list[Suite] = []
    if DEFAULT in kernels:
        found += _find_host_suites(with_slow, is_full, names)
    for kernel in kernels:
        found += _find_guest_suites(kernel, with_slow or any("slow" in name for name in names))
    if not is_full:
        found = [suite for suite in found
                 if not any(fnmatch(suite.name, pattern) for pattern in FULL_ONLY)]
    return [suite for suite in found if not names or any(name in suite.name for name in names)]

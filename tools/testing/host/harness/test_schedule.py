# SPDX-License-Identifier: GPL-2.0-only
"""What a run selects, and how its suites share guests."""

import re
import subprocess
import sys
from fnmatch import fnmatch

import pytest
from guest import GUEST
from guest_tools import DIAGNOSTICS, DRAWING, LIFETIME
from panel_sweeps import DATASHEET_PANELS, ROWS
from paths import ROOT

sys.path[:0] = [str(ROOT / "tools/vm"), str(ROOT / "tools/testing")]

from harness import host, kernel, machine, results  # noqa: E402
from runner import boot, guest_suite, plan, schedule, suite  # noqa: E402

PASSED = b"1..1\nok 1 first\n\n# exit status of the suite: 0\n"


def collect_sweep_panels(*options):
    listing = subprocess.check_output(
        [sys.executable, "-m", "pytest", "-pno:cacheprovider", "--collect-only", "-q",
         ROOT / "tools/testing/host/setup/test_overlays.py", *options], text=True)
    return set(re.findall(r"test_each_overlay_works_without_parameters\[(.*)\]", listing))


def test_reduced_sweep_has_each_controller_and_the_datasheet_panels():
    assert collect_sweep_panels() == set(ROWS)
    reduced = collect_sweep_panels("--representative-panels")
    controllers = {row["chip"] for row in ROWS.values()}
    assert {ROWS[name]["chip"] for name in reduced} == controllers
    assert len(DATASHEET_PANELS) == 9 and reduced >= set(DATASHEET_PANELS)
    assert len(reduced) < len(ROWS) / 4


def test_full_run_has_every_test_file():
    selected = {each.source for each in plan.select_suites([kernel.DEFAULT], False, True, [])}
    assert selected == {*suite.TESTS.glob("host/*/test_*.py"), *suite.SOURCES.glob("*_test.c")}


@pytest.mark.parametrize("pattern", plan.FULL_ONLY)
def test_only_full_run_has_matching_suites(pattern):
    reduced, full = ([each.name for each in plan.select_suites([kernel.DEFAULT], False, is_full, [])
                      if fnmatch(each.name, pattern)] for is_full in (False, True))
    assert full and not reduced


def test_each_file_of_guest_tests_is_in_exactly_one_group():
    assert sorted([*DRAWING, *DIAGNOSTICS, *LIFETIME]) == \
        sorted(path.name for path in GUEST.glob("test_*.py"))


@pytest.mark.parametrize("guest_count", [1, 6, 24])
def test_each_suite_is_in_one_boot_and_none_follows_a_shutdown(guest_count):
    suites = [each for each in plan.select_suites([kernel.DEFAULT], False, True, [])
              if isinstance(each, guest_suite.GuestSuite)]
    groups = [each.suites for each in schedule.group_into_boots(suites, guest_count)]
    assert sorted(each.name for group in groups for each in group) == \
        sorted(each.name for each in suites)
    assert len(groups) < len(suites) and any(each.shuts_down for each in suites)
    for group in groups:
        assert not any(each.shuts_down for each in group[:-1])
        assert len({each.with_mipi_dbi for each in group}) == 1


@pytest.mark.parametrize("output, outcome, expected", [
    (PASSED * 2, results.Outcome(0, []), [[], []]),
    (PASSED + b"1..1\nnot ok 1 second\n\n# exit status of the suite: 1\n",
     results.Outcome(0, []), [[], ["second"]]),
    (PASSED + b"\n# exit status of the suite: 2\n", results.Outcome(0, []),
     [[], ["the results do not match the plan"]]),
    (PASSED + b"1..0\n\n# exit status of the suite: 0\n", results.Outcome(0, []),
     [[], ["ran no test"]]),
    (PASSED * 2, results.Outcome(0, ["kernel warning"]), [["the guest was not clean"]] * 2),
    (PASSED * 2, results.Outcome(125, []), [["the guest was not clean"]] * 2),
    (PASSED, None,
     [["the guest was not clean"], ["did not run to its end", "the guest was not clean"]]),
])
def test_shared_boot_attributes_failures(tmp_path, monkeypatch, output, outcome, expected):
    def run_guest(job, stdout, stderr):
        for offset in range(0, len(output), 7):
            stdout(output[offset:offset + 7])
        if not outcome:
            raise host.HarnessError("the guest stopped early")
        return outcome

    program = tmp_path / "program"
    program.write_bytes(b"emulated-panel=epd2in9\0")
    monkeypatch.setattr(suite, "RESULTS", tmp_path)
    monkeypatch.setattr(machine, "run_job", run_guest)
    monkeypatch.setattr(guest_suite.GuestSuite, "build_program", lambda self: program)
    suites = [guest_suite.GuestSuite(name, program, kernel.DEFAULT) for name in "ab"]
    assert [[failure.partition(": ")[2] for failure in report.counts.failures]
            for report in boot.Boot(suites).run("")] == expected

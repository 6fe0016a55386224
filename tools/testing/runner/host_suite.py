# SPDX-License-Identifier: GPL-2.0-only
"""A file of pytest tests."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from harness import host

from .suite import Report, Suite

NOTHING_SELECTED = 5
# The kselftests measure short times, so their guests get the CPU first.
NICENESS = 5

# Installed for every suite, to build the emulator and the overlays.
PACKAGES = ("python3-pytest", "python3-pil", "python3-yaml",
            "make", "gcc", "libc6-dev", "cpp", "device-tree-compiler")


def count_junit_results(path: Path, report: Report) -> None:
    for case in ElementTree.parse(path).iter("testcase"):
        if {child.tag for child in case} & {"failure", "error"}:
            report.add_failure(case.attrib["name"])
        elif (skipped := case.find("skipped")) is not None:
            report.add_skip(skipped.get("message", ""))
        else:
            report.counts.passed += 1


@dataclass(frozen=True)
class HostSuite(Suite):
    with_all_panels: bool = True

    def _run_pytest(self, keyword: str, report: Report) -> None:
        host.install_packages(*PACKAGES)
        with open(self.log, "wb") as log:
            result = subprocess.run(
                ["nice", f"-n{NICENESS}", sys.executable, "-m", "pytest", "-q", "-ra", "--tb=short",
                 "-pno:cacheprovider", f"--junit-xml={self.out}/junit.xml", "-k", keyword,
                 str(self.source), *([] if self.with_all_panels else ["--representative-panels"])],
                env=dict(os.environ, JUNIT_DIRECTORY=str(self.out),
                         PYTEST_DISABLE_PLUGIN_AUTOLOAD="1"),
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)

        for path in sorted(self.out.glob("*.xml")):
            count_junit_results(path, report)
        if result.returncode not in (0, NOTHING_SELECTED if keyword else 0):
            report.error_output = self.read_output()
            if not report.counts.failures:
                report.add_failure(f"pytest exited with {result.returncode}")

    def run(self, keyword: str) -> list[Report]:
        """Run the tests with the keyword in their name."""
        report, start_time = Report(self.name), time.monotonic()
        with self.claim_output_directory():
            try:
                self._run_pytest(keyword, report)
            except host.HarnessError as error:
                report.add_failure("did not run to its end", f"{error}\n")
            report.output = self.read_output()
        report.seconds = time.monotonic() - start_time
        return [report]

# SPDX-License-Identifier: GPL-2.0-only
"""Boots a guest for the tests in guest/."""

import os
import shlex
import shutil
import subprocess

from paths import ROOT

GUEST = ROOT / "tools/testing/guest"


def boot_guest(out, *arguments):
    result = subprocess.run([ROOT / "tools/vm/run", "--out", out, "--copy", GUEST, *arguments],
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    print(result.stdout)
    return result


def run_guest_pytest(directory, arguments, *pytest_arguments):
    """GUEST_PYTEST holds further arguments for the guest's pytest, such as -k doctor."""
    subprocess.run(["make", "-s", "-C", ROOT / "tools/install", "rules", "setup",
                    f"DESTDIR={directory / 'staged'}"], check=True)
    result = boot_guest(directory / "out", "--time-scale", "0.02", "--copy", directory / "staged",
                        *arguments,
                        "--", "guest/run.sh", *pytest_arguments,
                        *shlex.split(os.environ.get("GUEST_PYTEST", "")))
    # The runner counts each of the guest's tests from this copy.
    if "JUNIT_DIRECTORY" in os.environ and (directory / "out/junit.xml").exists():
        shutil.copy(directory / "out/junit.xml",
                    f"{os.environ['JUNIT_DIRECTORY']}/{directory.name}.xml")
    assert result.returncode == 0

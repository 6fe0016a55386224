# SPDX-License-Identifier: GPL-2.0-only
"""doctor, the self-test and error reports, in a guest."""

from guest_tools import DIAGNOSTICS, run_guest_files


def test_diagnostics_tests_pass_with_the_driver(tmp_path):
    run_guest_files(tmp_path, DIAGNOSTICS)

# SPDX-License-Identifier: GPL-2.0-only
"""Drawing with epaperctl, Python and the examples, and the udev rules, in a guest."""

from guest_tools import DRAWING, run_guest_files


def test_drawing_tests_pass_with_the_driver(tmp_path):
    run_guest_files(tmp_path, DRAWING)

# SPDX-License-Identifier: GPL-2.0-only
"""Locking, releasing the panel, shutting down and restoring the frame, in a guest."""

from guest_tools import LIFETIME, run_guest_files


def test_lifetime_tests_pass_with_the_driver(tmp_path):
    run_guest_files(tmp_path, LIFETIME)

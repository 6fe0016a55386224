# SPDX-License-Identifier: GPL-2.0-only
"""Finds the suites of tests, runs them and counts the results."""

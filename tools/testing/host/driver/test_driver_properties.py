# SPDX-License-Identifier: GPL-2.0-only
"""Runs the seeded property tests of the *_properties.c programs."""

import subprocess

import pytest
from driver_on_host import build_program

PROGRAMS = ("convert_properties", "damage_properties", "format_properties", "policy_properties",
            "burst_properties", "description_properties", "it8951_properties")
PROPERTIES = [(name, check) for name in PROGRAMS
              for check in subprocess.check_output([build_program(name)], text=True).split()]


@pytest.mark.parametrize("name, check", PROPERTIES)
def test_property_holds(name, check):
    for seed in "1", "2", "3":
        result = subprocess.run([build_program(name), check, seed], capture_output=True, text=True)
        assert result.returncode == 0, f"seed {seed}: {result.stderr}"

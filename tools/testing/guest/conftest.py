# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures for the tests that host/lib/guest_tools.py runs inside the guest."""

from pathlib import Path

import pytest

from panel_helpers import SETTINGS, Panel, run_command

UEVENT_COUNTER = Path("/sys/kernel/uevent_seqnum")


def prepare_panel(name):
    uevent_count = UEVENT_COUNTER.read_text()
    panel = Panel(name)
    panel.set("refresh_interval", 0)
    yield panel
    SETTINGS.unlink(missing_ok=True)
    panel.run_emulator("mend")
    panel.run_emulator("set", "time-scale", "0.02")
    if not panel.sysfs_directory.joinpath("epaper").exists() or panel.get("state") != "idle":
        panel.rebind()
    panel.set("refresh_mode", "auto")
    if UEVENT_COUNTER.read_text() != uevent_count:
        run_command("udevadm", "settle")


@pytest.fixture
def mono():
    """Black and white, with every waveform."""
    yield from prepare_panel("epd2in9-v2")


@pytest.fixture
def red():
    """Three inks, mounted at 90 degrees, with fbdev and 3-wire reads."""
    yield from prepare_panel("epd2in13b-v4")


@pytest.fixture
def tiny():
    """Its controller reports low supply and panel breakage. Its board has keys."""
    yield from prepare_panel("gdew0102i4fc")

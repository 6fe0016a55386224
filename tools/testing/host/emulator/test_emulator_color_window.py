# SPDX-License-Identifier: GPL-2.0-only
"""The window of Spectra 6 and JD7966x panels: only what Pimoroni's library sends is valid."""

import pytest
from emulator_scripts import (BLACK, RED, SPECTRA, SPECTRA_INIT, format_test_id, get_ink_set,
                              replay_script)

PHAT, IMPRESSION = "inky-phat-jd79661", "inky-impression-7in3-spectra"
RESET = "reset=1 reset=0 delay=30 reset=1 delay=30 "
PHAT_INIT = RESET + "4d:78 50:17 "
IMPRESSION_INIT = RESET + "aa:495520080918 "


def format_window(*coordinates):
    return "83:" + "".join(f"{value:04x}" for value in coordinates) + "01 "


def format_refresh(parameter):
    return f"04 wait 12:{parameter:02x} wait 02:00 wait "


@pytest.mark.parametrize("violation, panel, script", [
    ("bad-window", PHAT, PHAT_INIT + format_window(2, 9, 0, 1) + "10:ff*4"),
    ("bad-window", PHAT, PHAT_INIT + format_window(0, 8, 0, 1) + "10:ff*4"),
    ("bad-window", PHAT, PHAT_INIT + format_window(8, 7, 0, 1) + "10:ff*4"),
    ("bad-window", PHAT, PHAT_INIT + format_window(124, 131, 0, 1) + "10:ff*4"),
    ("bad-window", PHAT, PHAT_INIT + format_window(0, 7, 249, 250) + "10:ff*4"),
    ("parameter-count", PHAT, PHAT_INIT + format_window(0, 7, 0, 1) + "10:ff*5"),
    ("bad-window", PHAT, PHAT_INIT + format_window(0, 7, 0, 1) + "10:ff*4 " + format_refresh(1)),
    ("bad-window", IMPRESSION,
     IMPRESSION_INIT + format_window(0, 7, 0, 1) + "10:11*8 " + format_refresh(0)),
    ("bad-window", SPECTRA, SPECTRA_INIT + format_window(0, 23, 0, 0) + "10:11*12"),
    ("bad-window", SPECTRA, SPECTRA_INIT + format_window(4, 35, 0, 0) + "10:11*16"),
    ("bad-window", SPECTRA, SPECTRA_INIT + format_window(0, 31, 800, 800) + "10:11*16"),
    ("bad-window", SPECTRA, SPECTRA_INIT + "cs=1 " + format_window(0, 31, 0, 0) +
     "10:11*16 cs=3 " + format_refresh(1)),
    ("unknown-command", "inky-impression-7in3",
     "reset=1 " + "reset=0 delay=100 reset=1 delay=100 " * 2 + format_window(0, 7, 0, 1)),
], ids=format_test_id)
def test_invalid_window_reports_violation(violation, panel, script, tmp_path):
    assert violation in replay_script(tmp_path, panel, script).get_names("violation")


@pytest.mark.parametrize("count, outside", [(5, BLACK), (6, (85, 85, 85))])
def test_outside_fades_at_sixth_window(count, outside, tmp_path):
    window = PHAT_INIT + "50:97 " + format_window(4, 11, 2, 3) + "10:ff*4 " + format_refresh(0)
    script = PHAT_INIT + "10:00*8000 " + format_refresh(0) + window * count
    replay = replay_script(tmp_path, PHAT, script, "--behaviour=window-fades")

    assert replay.status == 0 and replay.get_values("border") == ["black"]
    assert sorted(replay.display.getcolors()) == [(16, RED), (122 * 250 - 16, outside)]
    assert get_ink_set(replay.display.crop((4, 2, 12, 4))) == {RED}

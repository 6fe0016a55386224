# SPDX-License-Identifier: GPL-2.0-only
"""The driver and its real bus code work under both variants of every emulated duration."""

import pytest
from driver_on_host import (get_mode_inks, get_modes, get_size, make_noise, replace_region,
                            run_on_board)
from paths import read_panel_rows

ROWS = {row["name"]: row for row in read_panel_rows()}
FAST, SLOW, HARSH = "behaviour=fast-times", "behaviour=slow-times", "behaviour=harsh"
EXIT_FAULT = 3
# Solomon and UltraChip, whose BUSY levels are opposite
BUSY_PANELS = ["waa0290a2ada8nxx000", "gdew0102i4fc"]
IT8951 = "it8951-6in0"


def make_steps(row):
    """Returns steps with each mode, a reading, deep sleep and a power cycle, and the last image."""
    steps = []
    for seed, mode in enumerate(["full", "sense", *get_modes(row), "sleep", "cut-supply", "full"]):
        if mode in ("sense", "sleep", "cut-supply"):
            steps.append(mode)
            continue
        if seed == 0:
            image = make_noise(get_size(row), "KW", seed)
        inks = "KW" if row["driver"] == "it8951" else get_mode_inks(row, mode)
        # A partial refresh needs a black-and-white image before it.
        image = replace_region(image, (21, 40, 32, 16), "KW"
                               if "partial" in get_modes(row) else inks, seed)
        steps += [(mode, image), "sleep"] if mode == "full" else [(mode, image)]
    return steps, image


def assert_images_shown(name, directory, conditions):
    """Each condition is a list of emulator steps and board flags. A violation fails too."""
    steps, image = make_steps(ROWS[name])
    path = directory / "displayed.rgb"
    readable = ROWS[name]["driver"] != "it8951"
    for condition in conditions:
        setup = [item for item in condition if "=" in item]
        flags = [item for item in condition if "=" not in item] + ["spi-3wire"] * readable
        status, output = run_on_board(name, [*setup, *steps, "finish", f"save={path}"], flags)
        assert status == 0, f"{condition}: {output}"
        assert path.read_bytes() == image.tobytes(), f"{condition}: the image differs"


@pytest.mark.parametrize("name", ROWS)
def test_image_is_exact_with_fast_and_slow_times(name, tmp_path):
    conditions = [[FAST], [SLOW], [HARSH]]
    if ROWS[name]["inks"] != "KW":
        conditions.append([SLOW, "fault=cold"])
    if ROWS[name]["driver"] != "it8951":
        conditions.append([SLOW, "behaviour=busy-unwired", "no-busy"])
    assert_images_shown(name, tmp_path, conditions)


WAIT_CASES = {f"{condition} on {panel}": (panel, condition) for panel in BUSY_PANELS
              for condition in ("fault=busy-glitch", "fault=busy-glitch no-irq", "fault=busy-late",
                                "fault=busy-brief", "late-host")}
WAIT_CASES |= {f"fault=needs-71 on {panel}": (panel, "fault=needs-71")
               for panel in ("gdew0102i4fc", "er-epd027-2b")}
WAIT_CASES |= {f"{condition} on {IT8951}": (IT8951, condition)
               for condition in ("late-host", "behaviour=ready-floats", "behaviour=ready-early",
                                 "behaviour=ready-drops behaviour=ready-drops-in-frame")}


@pytest.mark.parametrize("panel, condition", WAIT_CASES.values(), ids=WAIT_CASES)
def test_wait_does_not_end_early(panel, condition, tmp_path):
    variants = [[], [FAST], [SLOW]]
    assert_images_shown(panel, tmp_path, [[*times, *condition.split()] for times in variants])


@pytest.mark.parametrize("panel", BUSY_PANELS)
def test_waits_have_margin_beyond_latest_busy_edge(panel, tmp_path):
    assert_images_shown(panel, tmp_path, [[SLOW, "fault=busy-late", "busy-latency"]])


@pytest.mark.parametrize("times", [FAST, SLOW])
@pytest.mark.parametrize("mode", ["full", "partial"])
@pytest.mark.parametrize("panel", [*BUSY_PANELS, IT8951], ids=lambda name: f"on {name}")
def test_early_and_late_supply_drops_are_reported(panel, mode, times):
    image = make_noise(get_size(ROWS[panel]), "KW", 1)
    changed = replace_region(image, (21, 40, 32, 16), "KW", 2)
    steps = [times, ("full", image), "fault=supply-drop", (mode, changed), "sleep"]
    status, output = run_on_board(panel, steps)
    assert status == EXIT_FAULT and "step: fault=supply-drop" in output, output

# SPDX-License-Identifier: GPL-2.0-only
"""Each panel's driver produces pixel-exact images on the emulated display, in every mode."""

import random

import pytest
from driver_on_host import (get_driver_tables, get_mode_inks, get_modes, get_size, make_noise,
                            record_and_replay, record_trace, replace_region, replay_strictly,
                            replay_with_all_behaviours)
from paths import read_panel_rows
from PIL import ImageChops

# The IT8951 needs responses, so driver/it8951_properties.c links it with the emulator instead.
ROWS = {row["name"]: row for row in read_panel_rows() if row["driver"] != "it8951"}
PANEL_MODES = [(name, mode) for name, row in ROWS.items() for mode in get_modes(row)]
ONE_PLANE = "jd7966x", "uc8159"
BORDERS = {"K": "black", "W": "white", "R": "red", "Y": "yellow", "G": "green", "B": "blue",
           "O": "orange"}


def assert_shows(replay, image):
    difference_box = ImageChops.difference(replay.display, image).getbbox()
    assert not difference_box, \
        f"the display differs in {difference_box}, with {replay.get_values('behaviours')}"


@pytest.mark.parametrize("name, mode", PANEL_MODES)
def test_image_and_update_are_exact_without_busy(name, mode, tmp_path):
    inks = get_mode_inks(ROWS[name], mode)
    width, height = get_size(ROWS[name])
    first = make_noise((width, height), inks, 1)
    second = replace_region(first, (width - 35, height - 19, 32, 16), inks, 2)

    steps = [("full" if mode == "partial" else mode, first), (mode, second)]
    replay = record_and_replay(tmp_path, name, steps, "--behaviour=harsh",
                               "--behaviour=busy-unwired", flags=["no-busy"])
    assert_shows(replay, second)
    assert replay.get_refresh_counts() == ({"full": 1, "partial": 1}
                                           if mode == "partial" else {mode: 2})


def make_random_steps(row, seed):
    """Returns a random sequence of modes and sleeps that the policy allows, and the last image."""
    rng = random.Random(seed)
    width, height = get_size(row)
    steps, image, previous_mode = [], None, None

    # Include each mode at least once.
    modes = get_modes(row)
    order = modes + rng.choices(modes + ["partial"] * 2 * ("partial" in modes),
                                k=min(2 * len(modes), 4))
    for mode in rng.sample(order, len(order)):
        inks = get_mode_inks(row, mode)
        if not previous_mode or inks != get_mode_inks(row, previous_mode):
            image = make_noise((width, height), inks, rng.random())
            steps.append(("gray4" if mode == "gray4" else "full", image))
        if rng.random() < 0.3:
            steps.append("sleep")
        x, y = rng.randrange(width), rng.randrange(height)
        box = x, y, rng.choice([1, rng.randint(1, width - x)]), rng.randint(1, height - y)
        image = replace_region(image, box, inks, rng.random())
        steps.append((mode, image))
        previous_mode = mode
    return steps, image


@pytest.mark.parametrize("name", ROWS)
def test_random_mode_and_sleep_sequence_is_exact(name, tmp_path):
    steps, image = make_random_steps(ROWS[name], name)
    for replay in replay_with_all_behaviours(tmp_path, name, steps):
        assert_shows(replay, image)
        assert replay.get_values("asleep") == ["0" if ROWS[name]["driver"] == "il0376" else "1"]


@pytest.mark.parametrize("name", [name for name, mode in PANEL_MODES if mode == "partial"])
def test_partial_refreshes_are_exact_after_sleep_and_reverts(name, tmp_path):
    first = make_noise(get_size(ROWS[name]), "KW", 1)
    second = replace_region(first, (3, 5, 40, 30), "KW", 2)
    third = replace_region(second, (50, 70, 20, 9), "KW", 3)
    steps = [("full", first), "sleep", ("partial", second), ("partial", first),
             ("partial", second), ("partial", third), ("partial", second)]
    for replay in replay_with_all_behaviours(tmp_path, name, steps):
        assert_shows(replay, second)


@pytest.mark.parametrize("name, mode", [
    (name, mode) for name, mode in PANEL_MODES
    if mode != "partial" and ROWS[name]["driver"] not in ONE_PLANE])
def test_second_refresh_preserves_unchanged_pixels(name, mode, tmp_path):
    inks = get_mode_inks(ROWS[name], mode)
    first = make_noise(get_size(ROWS[name]), inks, 1)
    second = replace_region(first, (21, 40, 32, 16), inks, 2)
    for replay in replay_with_all_behaviours(tmp_path, name, [(mode, first), (mode, second)]):
        assert_shows(replay, second)


@pytest.mark.parametrize("name", [name for name, mode in PANEL_MODES
                                  if mode == "partial"
                                  and get_driver_tables()[name]["seam"] != "0"])
def test_windows_at_seam_are_exact(name, tmp_path):
    seam = int(get_driver_tables()[name]["seam"])
    steps = [("full", make_noise(get_size(ROWS[name]), "KW", 1))]
    for x, width in (seam - 21, 50), (seam - 40, 32), (seam - 8, 8), (seam, 16), (seam - 1, 2):
        steps.append(("partial",
                      replace_region(steps[-1][1], (x, 7 * len(steps), width, 40), "KW", x)))
    for replay in replay_with_all_behaviours(tmp_path, name, steps):
        assert_shows(replay, steps[-1][1])


@pytest.mark.parametrize("name", [name for name in ROWS
                                  if get_driver_tables()[name]["fixed_border"] == "0"])
def test_border_uses_requested_ink(name, tmp_path):
    image = make_noise(get_size(ROWS[name]), "W", 0)
    for ink in "WK" + ROWS[name]["inks"][2:][-1:]:
        replay = record_and_replay(tmp_path, name, [f"border={BORDERS[ink]}", ("full", image)])
        assert replay.get_values("border") == [BORDERS[ink]]


def count_last_step_bytes(directory, name, steps):
    before, after = (record_and_replay(directory, name, x).get_values("bytes")
                     for x in (steps[:-1], steps))
    return int(*after) - int(*before)


@pytest.mark.parametrize("name, prior_partials", [
    ("waa0290a2ada8nxx000", 0), ("epd2in9-v2", 0), ("epd4in26", 0), ("epd2in9", 1),
    ("epd2in9-v2", 1), ("gdew0102i4fc", 1), ("epd7in5-v2", 1),
])
def test_awake_controller_receives_only_changed_area(name, prior_partials, tmp_path):
    """UltraChip RAM is trusted only while the power is on, as after a prior partial refresh."""
    first = make_noise(get_size(ROWS[name]), "KW", 1)
    changes = [("partial", replace_region(first, (21, 40, 32, 16), "KW", 2 + i))
               for i in range(1 + prior_partials)]
    assert count_last_step_bytes(tmp_path, name, [("full", first), *changes]) <= 400


@pytest.mark.parametrize("name", [name for name, mode in PANEL_MODES
                                  if mode == "partial" and ROWS[name]["driver"] == "jd7966x"])
def test_color_window_covers_only_changed_corner(name, tmp_path):
    """The emulator rejects a refresh of any pixel that was not sent after the reset."""
    (width, height), inks = get_size(ROWS[name]), ROWS[name]["inks"]
    steps = [("full", make_noise((width, height), inks, 1))]
    for x, y in (0, 0), (width - 5, 1), (3, height - 3), (width - 5, height - 3):
        steps.append(("partial", replace_region(steps[-1][1], (x, y, 5, 3), inks, 2)))
    trace = record_trace(tmp_path, name, steps)
    replay = replay_strictly(trace, name, "--behaviour=harsh")
    _, _, windows = trace.read_text().partition("# step: partial")
    data_bytes = sum(line.count(" ") for line in windows.splitlines() if line.startswith("data"))

    assert_shows(replay, steps[-1][1])
    assert replay.get_refresh_counts() == {"full": 1, "partial": 4}
    assert data_bytes < 4 * 200


def test_border_floats_before_power_off(tmp_path):
    trace = record_trace(tmp_path, "epd2in7b", [("full", make_noise((176, 264), "KWR", 1))])
    assert "cmd 12\nwait\ncmd 50\ndata f7\ncmd 02\n" in trace.read_text()


@pytest.mark.parametrize("name, power_on", [("epd7in5-v2", "cmd 04\n"),
                                            ("epd2in13-v3", "cmd 22\ndata c0\n")])
def test_short_waveform_triggers_one_supply_check(name, power_on, tmp_path):
    """The supply check is a power-on, which takes a second if BUSY does not respond to it."""
    steps = [("full", make_noise(get_size(ROWS[name]), "KW", 1))]
    steps += [("partial", replace_region(steps[0][1], (21, 40, 32, 16), "KW", i)) for i in range(5)]
    nominal_count, short_count = (record_trace(tmp_path, name, steps,
                                               flags).read_text().count(power_on)
                                  for flags in ([], ["quick-waveforms"]))
    assert short_count == nominal_count + 1


def test_soft_reset_without_busy_waits_100_ms(tmp_path):
    trace = record_trace(tmp_path, "epd2in9", [("full", make_noise((128, 296), "KW", 1))],
                         ["no-busy"])
    assert "cmd 12\ndelay 100\n" in trace.read_text()


@pytest.mark.parametrize("name, mode", [(name, mode) for name, mode in PANEL_MODES
                                        if f"{mode}?" in ROWS[name]["modes"]])
def test_unconfirmed_waveform_needs_matching_property(name, mode, tmp_path):
    first = make_noise(get_size(ROWS[name]), "KW", 1)
    steps = [("full", first), (mode, replace_region(first, (21, 40, 32, 16), "KW", 2))]
    others = {"fast", "partial", "gray4"} - {mode}
    for allowed, expected in (others, {"full": 2}), ([mode], {"full": 1, mode: 1}):
        trace = record_trace(tmp_path, name, steps, allowed=allowed)
        assert replay_strictly(trace, name).get_refresh_counts() == expected


def test_full_waveform_only_disables_other_modes(tmp_path):
    first = make_noise((800, 480), "KW", 1)
    steps = [("full", first), ("fast", first), ("partial", first)]
    replay = record_and_replay(tmp_path, "epd7in5-v2", steps, "--behaviour=old-glass",
                               flags=["full-waveform-only"])
    assert_shows(replay, first)
    assert replay.get_refresh_counts() == {"full": 3}


def test_floating_end_voltage_uses_vendor_registers(tmp_path):
    first = make_noise((800, 480), "KW", 1)
    steps = [("full", first), ("fast", first), ("partial", first)]
    replay = record_and_replay(tmp_path, "epd7in5-v2", steps, "--registers",
                               flags=["floating-end-voltage"])
    assert_shows(replay, first)
    assert replay.get_values("  50") == ["10 17", "10 17", "b9 07"]
    assert replay.get_values("  52") == ["03", "03"]


def test_otp_waveform_replaces_tables(tmp_path):
    image = make_noise((176, 264), "KWR", 1)
    replay = record_and_replay(tmp_path, "epd2in7b", [("full", image)], "--registers",
                               flags=["use-otp-waveform"])
    assert_shows(replay, image)
    assert replay.get_values("  temperature") == ["sensor"] and not replay.get_values("  20")


@pytest.mark.parametrize("mode", ["full", "partial"])
def test_solomon_ram_is_not_trusted_after_sleep(mode, tmp_path):
    """The controller retains its RAM, but on many boards the wake-up reset cuts the supply."""
    name = "waa0290a2ada8nxx000"
    first = make_noise(get_size(ROWS[name]), "KW", 1)
    second = replace_region(first, (21, 40, 32, 16), "KW", 2)

    steps = [("full", first), "sleep", (mode, second)]
    assert count_last_step_bytes(tmp_path, name, steps) > 2 * 128 * 296 // 8

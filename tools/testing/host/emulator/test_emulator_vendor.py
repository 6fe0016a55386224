# SPDX-License-Identifier: GPL-2.0-only
"""Validates the emulator: the vendor's traces must produce the vendor's images."""

import subprocess

import pytest
from emulator_images import (MORE_DIRECTORIES, images_are_equal, is_marked_doubtful,
                             load_trace_image, make_shift_matcher)
from emulator_scripts import RED, YELLOW, build_target, replay_file
from paths import read_panel_rows
from PIL import ImageChops
from recordings import RECORDED_NAMES

TRACED = [row for row in read_panel_rows() if row["name"].startswith("epd")
          and row["trace"] not in ("-", *MORE_DIRECTORIES, *RECORDED_NAMES)]


def is_negative(actual, expected):
    return images_are_equal(actual, ImageChops.invert(expected))


def is_garbled(actual, expected):
    """Returns True if 10% to 60% of the pixels differ, which excludes the negative."""
    equal_count = ImageChops.difference(actual, expected).convert("L").histogram()[0]
    return 0.4 < equal_count / (actual.width * actual.height) < 0.9


def is_change_mirrored(actual, expected):
    _, top, _, bottom = ImageChops.difference(actual, expected).getbbox()
    return top + bottom in range(actual.height - 4, actual.height + 5) and bottom - top < 50


def matches_black_plane(actual, expected):
    """Returns True if all pixels match, ignoring those that are red in either image."""
    return all(RED in pair or pair[0] == pair[1]
               for pair in zip(actual.getdata(), expected.getdata()))


# (cause, matcher) for the traces that their README marks as doubtful
DOUBTFUL = {
    "epd2in9d/partial": ("the planes are exchanged and negated", is_negative),
    "epd2in13_V2/full": ("mirroring is off by one",
                         make_shift_matcher(-1, 0, lambda w, h: (0, 0, w - 1, h))),
    "epd2in13_V2/partial": ("the reset restores the window", is_garbled),
    "epd1in54_V2/partial": ("the reset restores the scan direction", is_change_mirrored),
    "epd2in66": ("writing starts at row 295 of 297",
                 make_shift_matcher(0, -2, lambda w, h: (0, 0, w, h - 2))),
    "epd4in26": ("writing starts at the last row",
                 make_shift_matcher(0, -1, lambda w, h: (0, 0, w, h))),
    "epd7in5_HD": ("writing starts at the last row",
                   make_shift_matcher(0, -1, lambda w, h: (0, 0, w, h - 1))),
    "epd7in5b_HD": ("the counter is not rewound for the red plane", matches_black_plane),
}


def load_expected_image(trace, panel_inks):
    image = load_trace_image(trace)
    if panel_inks == "KWY":
        image.putdata([YELLOW if pixel == RED else pixel for pixel in image.getdata()])
    return image


@pytest.mark.parametrize("row", TRACED, ids=lambda row: row["name"])
def test_vendor_traces_produce_expected_images(row, vendor_traces, tmp_path):
    traces = sorted((vendor_traces / row["trace"]).glob("*.trace.gz"))
    assert traces

    for trace in traces:
        scenario = trace.name.split(".")[0]
        replay = replay_file(tmp_path, row["name"], trace)
        expected = load_expected_image(trace, row["inks"])
        assert replay.status == 0, scenario
        assert scenario in replay.get_refresh_counts()
        assert replay.display.size == expected.size

        known_mismatch = DOUBTFUL.get(f"{row['trace']}/{scenario}") or DOUBTFUL.get(row["trace"])
        if known_mismatch:
            reason, matcher = known_mismatch
            assert is_marked_doubtful(trace), scenario
            assert not images_are_equal(replay.display,
                                        expected), f"{scenario} matches although {reason}"
            assert matcher(replay.display, expected), f"{scenario}: {reason}"
        else:
            assert images_are_equal(replay.display, expected), scenario


def test_every_traced_module_is_replayed(vendor_traces):
    modules = {trace.parent.name for trace in vendor_traces.glob("*/*.trace.gz")}
    assert modules - RECORDED_NAMES == {row["trace"] for row in TRACED}


def test_emulator_and_driver_list_same_panels():
    listed = subprocess.check_output([build_target("replay", "replay"), "--list"],
                                     text=True).split()
    assert len(set(listed)) == len(listed)
    assert {row["name"] for row in read_panel_rows()} == set(listed)

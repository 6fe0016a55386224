# SPDX-License-Identifier: GPL-2.0-only
"""The driver's reset is at least as long as that of code known to work on each board."""

import itertools

import pytest
from driver_on_host import get_size, make_noise, record_trace, run_on_board
from vendor_traces import TRACED, find_trace_directory, read_trace_lines

# GxEPD2 supports these panels, and recommends a 2 ms pulse and a 10 ms delay for the HATs.
GXEPD2 = """
    epd1in02 epd1in54 epd1in54-v2 epd1in54b epd1in54b-v2 epd2in13 epd2in13-v2 epd2in13-v3
    epd2in13-v4 epd2in13b-v3 epd2in13b-v4 epd2in13bc epd2in13c epd2in13d epd2in66 epd2in66b epd2in7
    epd2in7-v2 epd2in7b epd2in9 epd2in9-v2 epd2in9b-v3 epd2in9b-v4 epd2in9bc epd2in9c epd2in9d
    epd3in7 epd3in97 epd4in2 epd4in2-v2 epd4in26 epd4in2b-v2 epd4in2b-v2-old epd4in2bc epd4in2c
    epd5in79 epd5in79b epd5in83 epd5in83-v2 epd5in83b-v2 epd5in83bc epd5in83c epd7in5 epd7in5-v2
    epd7in5-v2-old epd7in5b-hd epd7in5b-v2 epd7in5b-v2-old epd7in5bc epd7in5c epd13in3b epd13in3k
""".split()
# On some boards Pimoroni delays before every command; that is not part of the reset.
PAUSE = ["delay", "300"]


def get_reset_pulses(trace, skip=None):
    """Returns [low_ms, high_ms] for each reset pulse before the first command."""
    lines = [*itertools.takewhile(lambda tokens: tokens[0] != "cmd", read_trace_lines(trace))]
    # If the line rises only once, the pulse is its initial low level.
    pulses, level = [], "1" if lines.count(["reset", "1"]) == 1 else None
    for tokens in lines:
        if tokens[0] == "reset":
            if (level, tokens[1]) == ("1", "0"):
                pulses.append([0, 0])
            level = tokens[1]
        elif tokens[0] == "delay" and pulses and not (tokens == skip and pulses[-1][1]):
            pulses[-1][int(level)] += int(tokens[1])
    return pulses


@pytest.mark.parametrize("name", TRACED)
def test_reset_meets_minimum_timing(name, tmp_path):
    row = TRACED[name]
    actual = get_reset_pulses(record_trace(tmp_path, name,
                                           [("full", make_noise(get_size(row), "W", 0))]))
    skip = PAUSE if row["vendor"] == "pimoroni" else None
    minimum = [[2, 10]] if name in GXEPD2 else \
        get_reset_pulses(find_trace_directory(name) / "full.trace.gz", skip)
    if row["vendor"] == "adafruit":
        # The pulses before the last are those of the class's constructor.
        minimum = minimum[-1:]

    assert minimum and len(actual) == len(minimum)
    for (low, after), (min_low, min_after) in zip(actual, minimum):
        assert low >= min_low and after >= min_after


@pytest.mark.parametrize("name, expected_count", [("epd13in3e", 1), ("epd10in85g", 0)])
def test_supply_is_cycled_as_in_vendor_trace(name, expected_count):
    lines = read_trace_lines(find_trace_directory(name) / "full.trace.gz")
    assert lines[:lines.index(["wait"])].count(["power", "0"]) == expected_count

    status, output = run_on_board(name, ["reset", "reset"])
    assert status == 0 and f"power_cycles: {expected_count}\n" in output

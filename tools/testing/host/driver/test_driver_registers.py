# SPDX-License-Identifier: GPL-2.0-only
"""The driver sends the vendor's register values, except as vendor-differences.md lists."""

import re
import zlib
from pathlib import Path

import pytest
from driver_on_host import (get_confirmed_modes, get_mode_inks, get_modes, get_size, make_noise,
                            record_trace, replay_strictly)
from emulator_scripts import replay_file
from paths import ROOT
from vendor_traces import TRACED, find_trace_directory, read_trace_lines

PAGE = ROOT / "tools/testing/host/driver/vendor-differences.md"
C_ROWS = (line.split("\t") for line in
          Path(__file__).with_name("waveshare_c.tsv").read_text().splitlines() if line[0] != "#")
C_SETTINGS = {(name, mode): dict(pair.split("=") for pair in pairs.split())
              for name, mode, pairs in C_ROWS}


def get_registers(replay, row):
    """Returns the registers at the last refresh, except those that PAGE excludes for all panels."""
    last = re.split("^refresh ", replay.output, flags=re.MULTILINE)[-1]
    found = dict(re.findall(r"^  (\S+): (.*)$", last, re.MULTILINE))
    assert found

    def apply_mask(register, bits):
        for key in found:
            if key.endswith(register):
                found[key] = f"{int(found[key][:2], 16) & bits:02x}{found[key][2:]}"

    if row["driver"] == "ssd16xx":
        apply_mask("22", 0x3c)
        ignored = "11", "44", "45", "3C", "91", "C4", "C5"
    else:
        if row["driver"] in ("uc81xx", "il91874", "ek79651"):
            apply_mask("50", 0xcf if " " in found.get("50", "") else 0x3f)
        ignored = "83", "90"

    values = {k: v.replace(" ", "") for k, v in found.items() if not k.endswith(ignored)}
    # The unwritten part of a LUT is zero.
    return {k: f"table{zlib.crc32(v.ljust(512, '0').encode()):08x}" if len(v) > 24 else v
            for k, v in values.items()}


def get_shutdown_commands(trace, row):
    """Returns the first controller's commands after the last waveform.

    Pixel data, windows and status polls are omitted.
    """
    if row["driver"] == "ssd16xx":
        refresh_commands, ignored = ["20"], "24 26 44 45 4e 4f 71 a4 a6 c4 c5 ce cf ff".split()
    else:
        refresh_commands, ignored = ["12", "17"], ["71", "92"]

    commands, selected = [], True
    for keyword, *arguments in read_trace_lines(trace):
        if keyword == "cs":
            selected = "0" in arguments[0]
        elif selected and keyword == "cmd":
            commands = [] if arguments[0] in refresh_commands else [*commands, arguments]
        elif selected and keyword == "data" and commands:
            commands[-1] += arguments

    sent = (f"{code}:{''.join(data)}".rstrip(":") for code, *data in commands
            if code not in ignored and len(data) < 64)
    # Some modules power off twice.
    return ",".join(dict.fromkeys(sent)) or "-"


def get_settings(trace, replay, row):
    return get_registers(replay, row) | {"ending": get_shutdown_commands(trace, row)}


def parse_documented_differences():
    """Yields (panel, mode or "", register, the vendor's value, the driver's)."""
    for line in PAGE.read_text().splitlines():
        if line.startswith(("| epd", "| inky", "| bonnet", "| thinkink")):
            panels, register, vendor, driver, _ = (x.strip() for x in line.strip("|").split("|"))
            for panel in panels.split():
                yield *panel.partition("/")[::2], register, vendor, driver


def get_documented_differences(name, mode):
    return {x[2:] for x in parse_documented_differences() if x[0] == name and x[1] in ("", mode)}


def find_differences(directory, name, mode, vendor):
    def format_value(value):
        return "table" if value.startswith("table") else value

    # Run another waveform first, to detect registers that it leaves set.
    row = TRACED[name]
    previous_mode = "full" if mode == "partial" else get_modes(row)[-1].replace("partial", "full")
    steps = [(x,
              make_noise(get_size(row), get_mode_inks(row, mode if x == mode else "partial"), seed))
             for seed, x in enumerate((previous_mode, mode))]
    trace = record_trace(directory, name, steps)
    driver = get_settings(trace, replay_strictly(trace, name, "--registers"), row)

    return {(k, format_value(vendor.get(k, "-")), format_value(driver.get(k, "-")))
            for k in vendor.keys() | driver.keys() if vendor.get(k) != driver.get(k)}


@pytest.mark.parametrize("name, mode", [(n, m) for n, row in TRACED.items()
                                        for m in get_confirmed_modes(row)])
def test_registers_match_vendor_trace(name, mode, tmp_path):
    trace = find_trace_directory(name) / f"{mode}.trace.gz"
    vendor = get_settings(trace, replay_file(tmp_path, name, trace, "--registers"), TRACED[name])
    assert find_differences(tmp_path, name, mode, vendor) == get_documented_differences(name, mode)


@pytest.mark.parametrize("name, mode", [(n, m) for n in sorted({name for name, _ in C_SETTINGS})
                                        for m in get_confirmed_modes(TRACED[n])])
def test_registers_match_waveshare_c_code(name, mode, tmp_path):
    assert find_differences(tmp_path, name, mode,
                            C_SETTINGS[name, mode]) <= get_documented_differences(name, mode)


def test_page_lists_only_known_panels_and_modes():
    for name, mode, *_ in parse_documented_differences():
        assert mode in ("", *get_modes(TRACED[name]))


@pytest.mark.parametrize("name", TRACED)
def test_panel_modes_match_traced_modes(name):
    found = find_trace_directory(name).glob("*.trace.gz")
    assert {trace.name.split(".")[0] for trace in found} == set(get_confirmed_modes(TRACED[name]))


def test_every_catalogue_board_has_panel_row(more_traces):
    """Excludes boards with four controllers, and traces of other library versions."""
    directories = {path.name for path in more_traces.iterdir() if path.is_dir()}
    missing = directories - {row["trace"] for row in TRACED.values()}
    assert {name for name in missing if not re.search("^epd12in48|^it8951|-lib230$", name)} == set()

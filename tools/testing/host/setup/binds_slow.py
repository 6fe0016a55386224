# SPDX-License-Identifier: GPL-2.0-only
"""The driver binds every overlay that epaper-setup accepts, and none of those it rejects."""

import sys

from guest import boot_guest
from paths import ROOT, read_panel_rows

sys.path.append(str(ROOT / "tools/install"))
import overlay  # noqa: E402
from files import SetupError  # noqa: E402

# The limits of each range, and one step beyond. Other parameters are tested without a value.
VALUES = {
    "reset": [4], "dc": [12], "busy": [23], "power": [26], "cs": [1], "rotate": [90],
    "speed": [100000, 999999999], "border": [*overlay.INKS],
    "vcom": [50, 100, 200, 1530, 3000, 3050, 4000, 4050, "-0.19", "-0.2", "-2.82V", "-5", "-5.01"],
    "frame_rate": [3, 4, 60, 171, 200, 201],
}
TEST_PARAMETERS = [f"{name}={value}" if value else name for name in overlay.PARAMETERS
                   for value in VALUES.get(name, [None])]
REJECTED_LINES = ["epd4in2,gray_fix", "epd2in13-v4,border=red", "epd13in3e,border=black",
                  "epd2in9,no_dc,spi-3wire", "epd7in5,vcom=1530", "epd7in5,frame_rate=60",
                  "epd10in85,no_dc", "er-epd027-2r,vcom=3050", "it8951-6in0,vcom=-5.01",
                  "epd2in9-v2,vcom=150", "epd2in7,otp_waveform"]
LIST_BOUND_DEVICES = "cd /sys/bus/spi/devices; ls -d */epaper"


def validate_parameters(panel, parameters):
    try:
        return overlay.parse_overlay(panel, ",".join(parameters), ROOT / "panels.tsv").parameters
    except SetupError:
        return None


def build_parameter_lines(panel):
    """Packs every parameter accepted for `panel` into overlay lines, by first fit."""
    lines = []
    for parameter in (parameter
                      for parameter in TEST_PARAMETERS if validate_parameters(panel, [parameter])):
        name = parameter.partition("=")[0]
        for line in lines:
            if name not in (other.partition("=")[0] for other in line) and \
                    validate_parameters(panel, [*line, parameter]):
                line.append(parameter)
                break
        else:
            lines.append([parameter])
    return [",".join([panel, *validate_parameters(panel, line)]) for line in lines]


def test_setup_accepts_exactly_what_probe_binds(tmp_path):
    rows = sorted(read_panel_rows(), key=lambda row: len(row["inks"]))
    panel_by_variant = {(row["chip"], row["quirks"], row["selects"]): row["name"] for row in rows}
    panel_by_variant["touch"] = "epd2in9-v2"
    accepted_lines = [line for panel in panel_by_variant.values()
                      for line in build_parameter_lines(panel)]
    assert {parameter.partition("=")[0] for line in accepted_lines
            for parameter in line.split(",")[1:]} \
        == {*overlay.PARAMETERS}
    assert not any(validate_parameters(line.split(",")[0], line.split(",")[1:])
                   for line in REJECTED_LINES)

    lines = [*accepted_lines, *REJECTED_LINES]
    print(len(accepted_lines), "lines for", len(panel_by_variant), "panel variants")
    result = boot_guest(tmp_path, *(f"--panel={line}" for line in lines), "--time-scale=0.01",
                        "--", "sh", "-c", LIST_BOUND_DEVICES)
    bound = {int(path[3:].split(".")[0]) for path in result.stdout.split()
             if path.endswith("/epaper")}
    assert [line for bus, line in enumerate(lines) if bus not in bound] == REJECTED_LINES

# SPDX-License-Identifier: GPL-2.0-only
"""Parameter validation and conflict detection in epaper-setup."""

import itertools
import re
import subprocess

import pytest
import yaml

from boot_partition import CONFIG, write_config, write_overlayroot
from paths import ROOT

# Modelled on Raspberry Pi's overlays for a sound card, a touch screen and the SPI bus
OVERLAYS = {
    "sound": '&i2s_clk_producer { status = "okay"; };',
    "touch": """&gpio { pins: touch-pins { brcm,pins = <4 17>; }; };
        &i2c1 { status = "okay"; touch: touch { reset-gpios = <&gpio 17 0>; }; };
        / { __overrides__ { reset = <&pins>, "brcm,pins:4", <&touch>, "reset-gpios:4"; }; };""",
    "fan": """/ { fragment@0 { target-path = "/"; __dormant__ { fan { gpios = <&gpio 25 0>; }; }; };
        __overrides__ { spin = <0>, "=0"; }; };""",
    "five": '&gpio { uart { function = "uart3"; pins = "gpio23", "gpio24"; }; };',
    "spi0-1cs": "&spi0 { cs-gpios = <&gpio 8 1>; };",
}


@pytest.fixture(scope="module")
def overlay_blobs():
    compiled = {name: subprocess.check_output(["dtc", "-q", "-@", "-O", "dtb"],
                                              input=f"/dts-v1/; /plugin/; {source}".encode())
                for name, source in OVERLAYS.items()}
    return compiled | {"cut": compiled["touch"][:200], "text": b"no overlay"}


@pytest.fixture
def config(tmp_path, overlay_blobs):
    def write_lines(lines):
        path = write_config(tmp_path, f"{lines}\n".encode())
        for name, blob in overlay_blobs.items():
            (path.parent / f"overlays/{name}.dtbo").write_bytes(blob)
        return path
    return write_lines


EXPECTED_ERRORS = {
    "epd4in2 gray_fix": "uc8179",
    "epd2in13-v4 border=red": "It can be white or black.",
    "epd13in3e border=black": "It can be white.",
    "epd2in9 no_dc,spi-3wire": "cannot be used with no_dc",
    "er-epd027-2r vcom=3050": "up to 3000",
    "waa0290a2ada8nxx000 vcom=150": "at least 200",
    "epd2in7 otp_waveform": "red panels",
    "epd10in85 vcom=1500": "has no vcom",
    "epd7in5 vcom=1530": "in steps of 50",
    "epd7in5 frame_rate=60": "57 67",
    "epd10in85 no_dc": "needs its D/C line",
    "epd2in9 bonnet=off": "omit it",
    "epd2in9 reset=4,inky": "put it before reset",
    "epd2in9 dc=17": "both the reset line and the dc line",
    "epd2in9 keys,busy=5": "both the busy line and the key 1 line",
    "epd2in9 touch": "the panels of the touch HATs",
    "epd2in9-v2 touch,busy=27": "both the busy line and the touch interrupt line",
    "epd2in9-v2 touch,dc=2": "both the I2C data line and the dc line",
    "epd2in9 spi1=off": "omit it",
    "epd2in9 spi1,cs=1": "cannot be used with cs",
    "epd2in9 spi1,spi-3wire": "cannot be used with cs or spi-3wire",
    "epd2in9 spi1,power=16": "both the power line and the SPI1 chip select line",
    "epd13in3e spi1": "has no spi1",
    "epd2in9 dc=11": "SPI clock",
    "epd2in9 reset=7": "dtoverlay=spi0-1cs",
    "inky-impression-13in3-spectra reset=26": "chip select",
}


@pytest.mark.parametrize("arguments", EXPECTED_ERRORS)
def test_rejects_invalid_parameters(setup, tmp_path, arguments):
    path = write_config(tmp_path)
    assert EXPECTED_ERRORS[arguments] in setup(*arguments.split(), status=1)
    assert path.read_bytes() == CONFIG


def test_remove_deletes_invalid_entries(setup, tmp_path):
    path = write_config(tmp_path, CONFIG + "".join(
        "dtoverlay=epaper-{}\ndtparam={}\n".format(*line.split())
        for line in EXPECTED_ERRORS).encode())
    setup("--remove")
    assert path.read_bytes() == CONFIG


def test_keeps_invalid_entry_with_warning(setup, config):
    path = config(line := "dtoverlay=epaper-epd2in9,bonnet=off")
    assert "Warning: bonnet cannot be 'off'" in setup("epd2in9")
    assert path.read_text() == f"{line}\n"


def test_second_panel_needs_distinct_pins(setup, config):
    config("dtoverlay=epaper-epd2in9")
    assert "it is the dc line of epd2in9" in setup("epd4in2", "cs=1,reset=5,busy=6", status=1)


@pytest.mark.parametrize("first", ["epd2in9", "epd13in3e"])
def test_spi1_panel_coexists_with_spi0_panel(setup, config, first):
    path = config(line := f"dtoverlay=epaper-{first}")
    setup("epd4in2", "spi1,reset=5,dc=6,busy=12")
    assert line in path.read_text() and "dtoverlay=epaper-epd4in2" in path.read_text()


@pytest.mark.parametrize("first, second", itertools.permutations(
    ["inky-impression-13in3-spectra", "epd4in2,spi1,reset=5,dc=6,busy=12"]))
def test_spi1_conflicts_with_13in3_inky_chip_select(setup, config, first, second):
    path = config(line := f"dtoverlay=epaper-{first}")
    assert "GPIO 16 cannot be the" in setup(second, status=1)
    assert path.read_text() == f"{line}\n"


def test_frame_rates_match_binding(setup, tmp_path):
    write_config(tmp_path)
    binding = ROOT / "Documentation/devicetree/bindings/display/spi-epaper.yaml"
    rates = setup("epd7in5", "frame_rate=1", status=1).partition("one of")[2].strip(".\n").split()
    assert [*map(int, rates)] == \
        yaml.safe_load(binding.read_text())["properties"]["frame-rate-hz"]["enum"]


@pytest.mark.parametrize("lines, parameters, pins", [
    ("dtoverlay=sound", "", [18]),
    ("dtoverlay=sound", "no_power", []),
    ("[none]\ndtoverlay=sound", "", []),
    ("dtparam=audio=on,i2s=on", "", [18]),
    ("dtparam=i2s\ndtparam=i2s=off", "", []),
    ("dtoverlay=touch", "", [17]),
    ("dtoverlay=touch", "reset=2,dc=4", [2, 4]),
    ("dtoverlay=touch,reset=24", "", [24]),
    ("dtoverlay=touch\ndtparam=reset=5", "", []),
    ("dtoverlay=fan", "", []),
    ("dtoverlay=fan:spin", "", [25]),
    ("dtoverlay=five", "", [24]),
    ("dtoverlay=cut\ndtoverlay=text\ndtoverlay=missing\ndtoverlay=../../x\ndtoverlay=", "", []),
    ("", "dc=9", [9]),
    ("dtoverlay=spi0-1cs,no_miso", "dc=9,reset=7", []),
    ("dtoverlay=spi0-1cs", "reset=8", [8]),
])
def test_warns_about_pins_claimed_by_other_overlays(setup, config, lines, parameters, pins):
    config(lines)
    output = setup("epd2in9", parameters)
    assert [*map(int, re.findall(r"GPIO (\d+) is the panel's", output))] == pins
    assert not pins or (lines or "no_miso") in output


@pytest.mark.parametrize("upper, warned", [("tmpfs", True), ("ext4", False)])
def test_warns_about_volatile_root(setup, tmp_path, upper, warned):
    write_config(tmp_path)
    write_overlayroot(tmp_path, upper)
    for arguments in ["epd2in9"], ["--update"], ["--explain", "root"]:
        assert ("raspi-config" in setup(*arguments)) == warned

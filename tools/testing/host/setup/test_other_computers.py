# SPDX-License-Identifier: GPL-2.0-only
"""Checks generated overlays against the binding and the kernel's trees of other boards."""

import functools
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from paths import ROOT
from pi_tree import OVERLAYS, fdt, overlay
from test_binding import bindings, compile_board, get_validation_errors, run_tool  # noqa: F401

sys.path.append(str(ROOT / "tools/install"))
from overlay import PARAMETERS  # noqa: E402
from overlay_source import FLAG_PROPERTIES, LINES, OTHER_PARAMETERS, VALUE_PROPERTIES  # noqa: E402

PAGE = ROOT / "Documentation/guide/other-computers.md"
# Each board's device tree, SPI bus label and expected GPIO specifiers
BOARDS = {
    "Orange Pi Zero 2W": ("allwinner/sun50i-h618-orangepi-zero2w", "spi1", {
        "reset": ("pio", 7, 2, 1), "dc": ("pio", 8, 6, 0), "busy": ("pio", 7, 4, 0),
        "cs": ("pio", 7, 5, 1), "power": ("pio", 8, 1, 0)}),
    "Radxa Zero 3W": ("rockchip/rk3566-radxa-zero-3w", "spi3", {
        "reset": ("gpio3", 1, 1), "dc": ("gpio3", 17, 0), "busy": ("gpio3", 10, 0),
        "cs": ("gpio4", 22, 1), "power": ("gpio3", 3, 0)}),
    "BeaglePlay": ("ti/k3-am625-beagleplay", "main_spi2", {
        "reset": ("main_gpio1", 12, 1), "dc": ("main_gpio1", 10, 0), "busy": ("main_gpio1", 9, 0)}),
}
HAT_PINS = {"reset": 11, "dc": 22, "busy": 18, "cs": 24, "power": 12}
SPI = "spi0: spi { #address-cells = <1>; #size-cells = <0>; };"
PINS = "--bus spi0 reset=gpio:17 busy=gpio:24"


@functools.cache
def compile_kernel_tree(name):
    """Compiles with symbols (-@), as distributions that support overlays do."""
    kernel = Path(subprocess.check_output([ROOT / "tools/vm/source"], text=True).strip())
    source = subprocess.check_output(
        ["cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp",
         f"-I{kernel}/scripts/dtc/include-prefixes", kernel / f"arch/arm64/boot/dts/{name}.dts"])
    return subprocess.check_output(["dtc", "-q", "-@", "-O", "dtb"], input=source)


@pytest.fixture
def merge_overlay(staged_setup, tmp_path):
    """A function that applies an overlay as Armbian and U-Boot do, and returns the DTB's path."""
    def apply_overlay(base, arguments):
        source = subprocess.check_output([staged_setup, "--root", tmp_path, *arguments], text=True)
        assert run_tool("dtc", "-@", "-O", "dtb", "-o", tmp_path / "epaper.dtbo",
                        input=source) == ""
        run_tool("fdtoverlay", "-i", base, "-o", tmp_path / "merged.dtb", tmp_path / "epaper.dtbo")
        return tmp_path / "merged.dtb"
    return apply_overlay


def read_example_arguments(board):
    section = PAGE.read_text().partition(f"## {board}\n")[2]
    command = re.search(r"```\nepaper-setup (.*?) >epaper.dts\n", section, re.S)[1]
    return shlex.split(command.replace("\\\n", ""))


@pytest.mark.parametrize("board", BOARDS)
def test_manual_example_applies_to_board(board, merge_overlay, bindings, tmp_path):  # noqa: F811
    name, label, lines = BOARDS[board]
    (tmp_path / "base.dtb").write_bytes(compile_kernel_tree(name))
    path = merge_overlay(tmp_path / "base.dtb", read_example_arguments(board))
    # The validator also reports the board's own nodes, for which it has no bindings.
    assert "epaper" not in get_validation_errors(bindings, path).replace(str(tmp_path), "")

    tree = fdt.parse_dtb(path.read_bytes())
    labels, nodes = overlay.get_labels(tree), tree.map_phandles()
    bus = labels[label]
    panel, = bus.children
    assert bus.properties["status"] == fdt.pack_string("okay")
    assert panel.properties["compatible"] == fdt.pack_string("waveshare,epd2in13-v4")
    assert re.search("spi" + label[-1] + "|mikrobus-spi", nodes[bus.get_cell("pinctrl-0")].name)

    specifiers = {line: (bus if line == "cs" else panel).properties.get(f"{line}-gpios")
                  for line in HAT_PINS}
    if "power-supply" in panel.properties:
        specifiers["power"] = nodes[panel.get_cell("power-supply")].properties["gpio"]
    assert {line for line in specifiers if specifiers[line]} == {*lines}

    existing_specifiers = [value for _, node in fdt.parse_dtb(compile_kernel_tree(name)).walk()
                           for key, value in node.properties.items() if re.search("gpios?$", key)]
    for line, (chip, *cells) in lines.items():
        assert specifiers[line] == fdt.pack_cells(labels[chip].get_cell("phandle"), *cells)
        assert labels[chip].get_cell("#gpio-cells") == len(cells)
        assert not any(specifiers[line][:-4] in value for value in existing_specifiers)
        names = labels[chip].properties.get("gpio-line-names", b"").decode().split("\0")
        if board == "Radxa Zero 3W":
            assert names[cells[0]].startswith(f"pin-{HAT_PINS[line]} ")
        if board == "BeaglePlay":
            assert names[cells[0]].startswith("MIKROBUS")


def test_validator_detects_invalid_panel_node(merge_overlay, bindings, tmp_path):  # noqa: F811
    (tmp_path / "base.dtb").write_bytes(compile_kernel_tree(BOARDS["BeaglePlay"][0]))
    path = merge_overlay(tmp_path / "base.dtb", read_example_arguments("BeaglePlay"))
    run_tool("fdtput", "-d", path, "/bus@f0000/spi@20120000/epaper@0", "reset-gpios")
    assert re.search("epaper@0.*reset-gpios", get_validation_errors(bindings, path))


@pytest.mark.parametrize("board", BOARDS)
def test_man_page_matches_manual_example(board):
    page = (ROOT / "tools/install/epaper-setup.8").read_text()
    command = " ".join(read_example_arguments(board))
    assert command in " ".join(page.replace("\\-", "-").replace("\\e", "").split())


@pytest.mark.parametrize("panel, pins, parameters", [
    ("epd7in5-v2", "dc=gpio:25", "fbdev dark_console mirror rotate=270 border=black speed=2000000 "
     "spi-3wire gray4 no_busy_check old_glass gray_fix"),
    ("epd7in5", "dc=gpio:25", "vcom=1500 frame_rate=50 fbdev=off cs=1"),
    ("epd2in7", "dc=gpio:25", "fast partial vcom=1500"),
    ("epd2in7b", "dc=gpio:25", "otp_waveform"),
    ("epd2in9", "", "no_dc"),
    ("it8951-6in0", "", "vcom=-1.5"),
    ("inky-impression-13in3-spectra-ac", "dc=gpio:22 cs=gpio:26 cs2=gpio:16", ""),
])
def test_parameters_match_raspberry_pi_overlay(panel, pins, parameters, merge_overlay,
                                               bindings, tmp_path):  # noqa: F811
    def get_comparable_properties(node):
        """Omits phandles, and reduces each GPIO specifier to its polarity."""
        return {name: value[-4:] if name.endswith("-gpios") else value
                for name, value in node.properties.items()
                if not re.search("phandle|pinctrl|power-supply", name)}

    path = merge_overlay(compile_board(tmp_path, SPI),
                         f"{panel} {PINS} {pins} {parameters}".split())
    assert get_validation_errors(bindings, path) == ""
    actual, = fdt.parse_dtb(path.read_bytes()).find_node("spi").children

    template = overlay.Template((OVERLAYS / f"epaper-{panel}.dtbo").read_bytes())
    for name, _, value in (parameter.partition("=") for parameter in parameters.split()):
        template.set_parameter(name, value or "true")
    expected, = template.tree.find_node("fragment@4/__overlay__").children
    for fragment in template.tree.children:
        target = fragment.properties.get("target")
        if target == expected.properties["phandle"] and fragment.get_child("__overlay__"):
            overlay.merge_nodes(expected, fragment.find_node("__overlay__"))
    assert actual.name == expected.name
    assert get_comparable_properties(actual) == get_comparable_properties(expected)


def test_manual_lists_raspberry_pi_only_parameters():
    documented = re.findall(r"`(\w+)`", re.search("pins are refused:(.*)", PAGE.read_text())[1])
    assert {*documented} == PARAMETERS.keys() - {
        *LINES, *FLAG_PROPERTIES, *VALUE_PROPERTIES, *OTHER_PARAMETERS}


@pytest.mark.parametrize("arguments, message", [
    ("epd2in9 --bus spi1 reset=PH2", "also needs dc=PIN busy=PIN"),
    (f"epd2in9 {PINS} dc=25", "Write a pin as PH2"),
    (f"epd2in9 {PINS} dc=PH32", "Write a pin as PH2"),
    (f"epd2in9 {PINS} dc=a>;b:1", "Write a pin as PH2"),
    (f"epd2in9 {PINS} dc=gpio:17", "both the reset line and the dc line"),
    (f"epd2in9 {PINS} dc=PA1 no_dc", "has no dc line"),
    (f"epd2in9 {PINS} dc=PA1 cs2=PA2", "has no cs2 line"),
    (f"epd2in9 {PINS} dc=PA1 cs=PA2 cs=1", "specify cs once"),
    (f"epd2in9 {PINS} dc=PA1 keys", "pins of a Raspberry Pi"),
    (f"epd2in9 {PINS} dc=PA1 rotate=45", "0, 90, 180 or 270"),
    (f"epd2in9 {PINS} no_dc spi-3wire", "cannot be used with no_dc"),
    (f"epd13in3e {PINS} dc=PA1", "cs=PIN cs2=PIN"),
    (f"it8951-6in0 {PINS} dc=PA1", "has no dc line"),
    ("epd2in9 --bus /dev/spidev1.0", "cannot be a label"),
    ("epd2in9", "--bus spi1 --bus-pins"),
])
def test_invalid_arguments_print_error_and_no_source(setup, arguments, message):
    output = setup(*arguments.split(), status=1)
    assert message in output and "/dts-v1/" not in output


@pytest.mark.parametrize("arguments, warning", [
    ("--bus spi1 reset=PH2 cs=1", None),
    ("--bus spi1 reset=PH2", "spidev@0 already has this chip select"),
    ("--bus spi2 --bus-pins spi2_pins reset=PL2", "no label r_pio or spi2 or spi2_pins"),
    ("--bus spi1 reset=pio:226 cs=1", "reset pin does not match pio"),
])
def test_warns_about_live_device_tree_mismatch(setup, tmp_path, arguments, warning):
    files = {"__symbols__/spi1": b"/soc/spi\0", "__symbols__/pio": b"/soc/pio\0",
             "soc/pio/#gpio-cells": fdt.pack_cells(3), "soc/spi/spidev@0/reg": fdt.pack_cells(0),
             "soc/spi/spidev@1/status": b"disabled\0"}
    for name, content in files.items():
        path = tmp_path / "sys/firmware/devicetree/base" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    output = setup("epd2in9", "dc=PI6", "busy=PH4", *arguments.split())
    assert warning in output if warning else "Warning" not in output

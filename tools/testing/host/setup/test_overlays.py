# SPDX-License-Identifier: GPL-2.0-only
"""Tests the overlays merged into real Raspberry Pi device trees, as the firmware merges them."""

import itertools
import re
import subprocess
import sys

import pytest
from paths import ROOT, read_panel_rows
from pi_tree import OVERLAYS, Pi

sys.path.insert(0, str(ROOT / "tools/vm"))
from harness import fdt  # noqa: E402
from harness.fdt import pack_cells, pack_string  # noqa: E402

PULL_DOWN, PULL_UP = 1, 2
HAT = {"reset": 17, "dc": 25, "busy": 24, "power": 18}
INKY = {"reset": 27, "dc": 22, "busy": 17}


@pytest.fixture(scope="module", autouse=True)
def built_overlays():
    subprocess.run(["make", "-sC", OVERLAYS], check=True)


@pytest.fixture(scope="module")
def dtb_paths(pi_dtbs):
    paths = sorted(pi_dtbs.glob("*.dtb"))
    assert paths, f"{pi_dtbs} holds no trees"
    return paths


@pytest.fixture
def boards(dtb_paths):
    return [Pi(path) for path in dtb_paths]


@pytest.mark.parametrize("row", read_panel_rows(), ids=lambda row: row["name"])
def test_each_overlay_works_without_parameters(boards, row):
    for pi in boards:
        node = pi.load(row["name"]).get_panel_node()
        assert node.properties["compatible"] == b"".join(
            pack_string(f"{row['vendor']},{name}")
            for name in (row["name"], row["like"]) if name != "-")
        family = row["name"].split("-")[0]
        assert node.get_cell("spi-max-frequency") == (12000000 if family == "it8951" else 8000000)
        assert pi.get_pins() == {"inky": INKY, "bonnet": INKY, "thinkink": INKY,
                                 "it8951": {"reset": 17, "busy": 24}}.get(family, HAT)
        assert (pi.is_enabled("spi0"), pi.is_enabled("spidev0"), pi.is_enabled("spidev1")) == \
            (True, False, row["selects"] == "1")
        # BUSY is pulled to its idle level.
        flag, pull = (0, PULL_DOWN) if row["busy"] == "high" else (1, PULL_UP)
        assert node.get_cell("busy-gpios", 8) == flag
        assert pi.resolve_phandle(node, "pinctrl-0").get_cell("brcm,pull") == pull


@pytest.mark.parametrize("row", [row for row in read_panel_rows() if row["selects"] == "2"],
                         ids=lambda row: row["name"])
def test_dual_chip_selects_work_with_spi0_0cs_in_any_order(dtb_paths, row):
    first, second = (26, 16) if row["vendor"] == "pimoroni" else (8, 7)
    for path in dtb_paths:
        for pi in (Pi(path).free_chip_selects().load(row["name"]),
                   Pi(path).load(row["name"]).free_chip_selects()):
            spi = pi.labels["spi0"].properties
            nexus = "" if spi["cs-gpios"] else "epaper-selects@0"
            chip = pi.labels["gpio"].find_node(nexus).get_cell("phandle")
            expected = pack_cells(chip, first, 1, chip, second, 1)
            assert (spi["cs-gpios"] or spi["cs-gpio"]) == expected
            assert pi.get_panel_node().properties["reg"] == pack_cells(0, 1)


@pytest.mark.parametrize("panel, parameters", [("epd2in9", ""), ("epd2in9", "cs=1"),
                                               ("epd13in3e", "")])
def test_chip_select_gpios_are_referenced_once(boards, panel, parameters):
    """CONFIG_GPIO_SHARED counts direct references to the controller. raspi3b_slow enables it."""
    for pi in boards:
        spi = pi.load(panel, parameters).labels["spi0"]
        assert pi.resolve_phandle(spi, "cs-gpios") is pi.labels["gpio"]
        assert "gpio-controller" not in pi.resolve_phandle(spi, "cs-gpio").properties


def get_properties(tree):
    """Omits phandles: libfdt versions differ in which one a node with several labels keeps."""
    return {(path, name): value for path, node in tree.walk() if path != "/__symbols__"
            for name, value in node.properties.items() if name not in fdt.PHANDLES}


def test_libfdt_merge_is_identical(dtb_paths, tmp_path):
    for path in dtb_paths:
        subprocess.run(["fdtoverlay", "-i", path, "-o", tmp_path / "merged.dtb",
                        OVERLAYS / "epaper-epd2in7b.dtbo"], check=True)
        expected = fdt.parse_dtb((tmp_path / "merged.dtb").read_bytes())
        actual = fdt.parse_dtb(fdt.build_dtb(Pi(path).load("epd2in7b").tree))
        assert get_properties(actual) == get_properties(expected)


WIRINGS = {
    "reset=4": HAT | {"reset": 4},
    "dc=4": HAT | {"dc": 4},
    "busy=4": HAT | {"busy": 4},
    "power=4": HAT | {"power": 4},
    "no_dc": {"reset": 17, "busy": 24, "power": 18},
    "no_dc=off": HAT,
    "no_busy": {"reset": 17, "dc": 25, "power": 18},
    "no_busy=off": HAT,
    "no_power": {"reset": 17, "dc": 25, "busy": 24},
    "inky": INKY,
    "bonnet": INKY,
    "inky,reset=4": INKY | {"reset": 4},
    "bonnet,power=4": INKY | {"power": 4},
}


@pytest.mark.parametrize("parameters", WIRINGS)
def test_parameters_reassign_pins(boards, parameters):
    for pi in boards:
        assert pi.load("epd2in7b", parameters).get_pins() == WIRINGS[parameters]
        has_supply = any(node.name.startswith("epaper-supply") for node in pi.tree.children)
        assert has_supply == ("power" in WIRINGS[parameters])


@pytest.mark.parametrize("panel, parameters", [
    *(("epd2in7b", f"{parameters},keys") for parameters in WIRINGS),
    ("epd2in7b", "inky,no_power=off"), ("epd2in7b", "no_dc,dc=4"), ("it8951-6in0", "busy=4"),
    ("bonnet-ssd1675b", "keys"), ("thinkink-2in9-uc8151d", ""),
    ("inky-phat-red", ""), ("inky-impression-5in7", "keys,power=4"),
    ("inky-impression-13in3-spectra", "keys,led"),
])
def test_setup_pins_match_overlay(dtb_paths, panel, parameters):
    pi = Pi(dtb_paths[0]).load(panel, parameters)
    extra_pins = [pi.get_pin(node, "gpios") for group in ("epaper-keys", "epaper-leds")
                  for node in pi.tree.add_child(group).children]
    # Overlay.pins includes remapped chip selects, but not the bus's default ones.
    spi = pi.labels["spi0"]
    remapped = [pin
                for offset in (4, 16) if (pin := spi.get_cell("cs-gpios", offset)) not in (8, 7)]
    script = ("import overlay, sys;"
              "print(*overlay.Overlay(sys.argv[1], (*sys.argv[2:],)).pins.values())")
    setup_pins = subprocess.check_output([sys.executable, "-Bc", script, panel,
                                          *parameters.split(",")],
                                         cwd=ROOT / "tools/install", text=True)
    assert [*map(int, setup_pins.split())] == [*pi.get_pins().values(), *remapped, *extra_pins]


@pytest.mark.parametrize("preset", ["inky", "bonnet"])
def test_no_busy_combines_with_presets_in_any_order(dtb_paths, preset):
    for order in itertools.permutations(["no_busy", preset, "busy=4", "cs=1"]):
        pi = Pi(dtb_paths[0]).load("epd2in7b", ",".join(order))
        assert pi.get_pins(1) == {"reset": 27, "dc": 22}


@pytest.mark.parametrize("parameters, ms", [("", None), ("inky", pack_cells(100)),
                                            ("bonnet", pack_cells(100))])
def test_only_presets_extend_reset_pulse(dtb_paths, parameters, ms):
    properties = Pi(dtb_paths[0]).load("epd2in7b", parameters).get_panel_node().properties
    assert properties.get("reset-assert-ms") == properties.get("reset-deassert-ms") == ms


PROPERTIES = {
    "mirror": ("flip-horizontal", b""),
    "dark_console": ("linux,dark-console", b""),
    "old_glass": ("full-waveform-only", b""),
    "gray_fix": ("floating-end-voltage", b""),
    "otp_waveform": ("use-otp-waveform", b""),
    "speed=2000000": ("spi-max-frequency", pack_cells(2000000)),
    "spi-3wire": ("spi-3wire", b""),
    "fbdev": ("linux,fbdev", b""),
    "rotate=270": ("rotation", pack_cells(270)),
    "border=black": ("border-ink", pack_string("black")),
    "fast": ("allow-unconfirmed-fast", b""),
    "partial": ("allow-unconfirmed-partial", b""),
    "gray4": ("allow-unconfirmed-gray4", b""),
    "no_busy_check": ("skip-busy-check", b""),
    "vcom=1500": ("vcom-millivolt", pack_cells(1500)),
    "frame_rate=50": ("frame-rate-hz", pack_cells(50)),
}


@pytest.mark.parametrize("parameter", PROPERTIES)
def test_parameter_sets_only_its_property(dtb_paths, parameter):
    name, value = PROPERTIES[parameter]
    panel = {"gray_fix": "epd7in5-v2", "otp_waveform": "epd2in7b"}.get(parameter, "er-epd075-1r")
    for path in dtb_paths:
        default = Pi(path).load(panel).get_panel_node().properties
        assert default.get(name) != value
        assert Pi(path).load(panel,
                             parameter).get_panel_node().properties == default | {name: value}


def test_cs1_keeps_spidev0_enabled(boards):
    for pi in boards:
        assert pi.load("epd2in7b", "cs=1").get_panel_node(1).get_cell("reg") == 1
        assert pi.get_pins(1) == HAT
        assert not pi.labels["spi0"].get_child("epaper@0")
        assert (pi.is_enabled("spidev0"), pi.is_enabled("spidev1")) == (True, False)


def test_two_panels_share_spi0(boards):
    for pi in boards:
        pi.load("epd2in7b").load("epd2in9-v2", "cs=1,reset=5,dc=6,busy=12,power=16")
        assert pi.get_pins(0) == HAT
        assert pi.get_pins(1) == {"reset": 5, "dc": 6, "busy": 12, "power": 16}


def test_spi1_does_not_modify_spi0(boards):
    for pi in boards:
        before = get_properties(pi.labels["spi0"])
        spi = pi.load("epd2in7b", "spi1").labels["spi1"]
        assert get_properties(pi.labels["spi0"]) == before
        assert pi.is_enabled("spi1") and pi.get_pins(bus="spi1") == HAT
        assert spi.properties["cs-gpios"] == pack_cells(pi.labels["gpio"].get_cell("phandle"), 16,
                                                        1)
        pins = pi.resolve_phandle(spi, "pinctrl-0").properties
        # The firmware's number for ALT4
        assert (pins["brcm,pins"], pins["brcm,function"]) == (pack_cells(20, 21), pack_cells(3))


def test_third_panel_uses_spi1(boards):
    for pi in boards:
        pi.load("epd2in7b").load("epd4in2", "spi1,reset=22,dc=23,busy=27,power=26")
        pi.load("epd2in9-v2", "cs=1,reset=5,dc=6,busy=12,power=13")
        assert pi.get_pins(0) == HAT
        assert pi.get_pins(1) == {"reset": 5, "dc": 6, "busy": 12, "power": 13}
        assert pi.get_pins(bus="spi1") == {"reset": 22, "dc": 23, "busy": 27, "power": 26}


@pytest.mark.parametrize("panel, address", [("epd2in13-v4", 0x14), ("epd2in9-v2", 0x48)])
@pytest.mark.parametrize("parameters", ["touch", "mirror,touch", "touch,mirror=off"])
def test_touch_enables_one_controller_with_pull_ups(boards, panel, address, parameters):
    for pi in boards:
        bus = pi.load(panel, parameters).labels["i2c1"]
        node, = (node for node in bus.children
                 if node.properties.get("status") != pack_string("disabled"))
        assert pi.is_enabled("i2c1") and node.get_cell("reg") == address
        assert pi.resolve_phandle(node, "interrupt-parent") is pi.labels["gpio"]
        assert (pi.get_pin(node, "reset-gpios"), node.get_cell("interrupts")) == (22, 27)
        pulls = pi.resolve_phandle(node, "pinctrl-0").properties
        assert (pulls["brcm,pins"], pulls["brcm,pull"]) == (pack_cells(22, 27), pack_cells(PULL_UP))


def test_i2c_is_unmodified_without_touch(boards):
    for pi in boards:
        before = get_properties(pi.labels["i2c1"])
        assert get_properties(pi.load("epd2in13-v4", "rotate=90,mirror").labels["i2c1"]) == before


def test_keys_are_f1_to_f4_and_pulled_up(boards):
    for pi in boards:
        keys = pi.load("epd2in7b", "keys").tree.find_node("epaper-keys")
        assert [(pi.get_pin(key, "gpios"),
                 key.get_cell("linux,code")) for key in keys.children] == \
            [(5, 59), (6, 60), (13, 61), (19, 62)]
        pulls = pi.resolve_phandle(keys, "pinctrl-0").properties
        assert (pulls["brcm,pins"], pulls["brcm,pull"]) == (pack_cells(5, 6, 13, 19),
                                                            pack_cells(PULL_UP))


def test_bonnet_has_two_buttons(boards):
    for pi in boards:
        keys = pi.load("bonnet-gdey0213b74", "keys").tree.find_node("epaper-keys")
        assert [(pi.get_pin(key, "gpios"),
                 key.get_cell("linux,code")) for key in keys.children] == \
            [(5, 59), (6, 60)]
        assert pi.resolve_phandle(keys, "pinctrl-0").properties["brcm,pins"] == pack_cells(5, 6)


@pytest.mark.parametrize("panel",
                         [row["name"] for row in read_panel_rows() if row["vendor"] == "pimoroni"])
def test_inky_buttons_and_led_are_opt_in(dtb_paths, panel):
    tree = fdt.parse_dtb((OVERLAYS / f"epaper-{panel}.dtbo").read_bytes())
    overrides = tree.find_node("__overrides__")
    supported = {"keys": "impression" in panel, "led": "spectra" in panel}
    assert {name: name in overrides.properties for name in supported} == supported
    default = Pi(dtb_paths[0]).load(panel).tree
    assert not default.get_child("epaper-keys") and not default.get_child("epaper-leds")

    parameters = ",".join(filter(supported.get, supported))
    pi = Pi(dtb_paths[-1]).free_chip_selects().load(panel, parameters)
    if supported["keys"]:
        keys, pins = pi.tree.find_node("epaper-keys"), [5, 6, 25 if "13in3" in panel else 16, 24]
        assert [pi.get_pin(key, "gpios") for key in keys.children] == pins
        assert pi.resolve_phandle(keys, "pinctrl-0").properties["brcm,pins"] == pack_cells(*pins)
    if supported["led"]:
        assert pi.get_pin(pi.tree.find_node("epaper-leds/led"), "gpios") == 13


def test_inky_power_parameter_adds_supply(boards):
    for pi in boards:
        assert pi.load("inky-phat-red", "power=4").get_pins() == INKY | {"power": 4}


def test_all_parameters_are_documented_and_tested():
    def read_parameters(panel):
        blob = (OVERLAYS / f"epaper-{panel}.dtbo").read_bytes()
        return set(fdt.parse_dtb(blob).find_node("__overrides__").properties)

    listing = (OVERLAYS / "README").read_text().split("Params:")[1]
    documented = set(re.findall(r"^ {8}(\S+)", " " * 7 + listing, re.MULTILINE))
    tested = {re.split("[=,]", case)[0] for case in [*WIRINGS, *PROPERTIES, "cs", "keys", "spi1"]}
    common = read_parameters("epd1in54b-v2")
    assert documented - {"led", "touch"} == tested == common | {"vcom", "frame_rate", "gray_fix",
                                                                "otp_waveform"}
    assert read_parameters("er-epd075-1r") - common == {"vcom", "frame_rate"}
    for panel in "er-epd027-2y", "waa0290a2ada8nxx000", "gdew0102i4fc":
        assert read_parameters(panel) - common - {"gray_fix"} == {"vcom"}
    assert read_parameters("epd7in5-v2") - common == {"gray_fix"}
    assert read_parameters("epd2in7b") - common == {"vcom", "otp_waveform"}
    assert read_parameters("epd2in9-v2") - common == {"touch", "vcom"}

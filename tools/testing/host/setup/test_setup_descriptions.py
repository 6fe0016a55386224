# SPDX-License-Identifier: GPL-2.0-only
"""epaper-setup with a panel description."""

import re
import subprocess

import pytest

from boot_partition import CONFIG, snapshot_files, write_config
from pi_tree import Pi

BUS = "--bus spi1 reset=PH2 dc=PI6 busy=PH4".split()


@pytest.fixture
def export_panel(staged_setup, tmp_path):
    """A function that writes a built-in panel's description, by default as my-panel."""
    def export(panel, name="my-panel"):
        text = subprocess.check_output([staged_setup.parents[1] / "bin/epaper-panel", "export",
                                        panel], text=True)
        path = tmp_path / "my file, edited.panel"
        path.write_text(re.sub(r"(?m)^name *=.*", f"name = {name}", text))
        return path
    return export


def get_overlay_lines(config):
    return re.findall(r"(?m)^dtoverlay=epaper-(.*)", config.read_text())


def load_overlay(pi_dtbs, config):
    panel, _, parameters = get_overlay_lines(config)[0].partition(",")
    return Pi(next(pi_dtbs.glob("*rpi-4-b.dtb"))).load(panel, parameters,
                                                       config.with_name("overlays"))


@pytest.mark.parametrize("panel, controller, parameters", [
    ("epd2in9-v2", "solomon,ssd1680", "rotate=90,fbdev,busy=4,keys,border=black"),
    ("epd7in5-v2", "ultrachip,uc8179", "gray_fix,no_power,spi-3wire"),
    ("epd7in5", "ultrachip,uc8159", "inky,vcom=1500,frame_rate=50"),
    ("epd10in85", "fitipower,jd79686-pair", "mirror")])
def test_generic_overlay_differs_only_in_compatible(setup, export_panel, tmp_path, pi_dtbs, panel,
                                                    controller, parameters):
    config = write_config(tmp_path)
    assert "Reboot" in setup(export_panel(panel), parameters)
    assert get_overlay_lines(config) == [f"custom-my-panel,{parameters}"]

    actual = load_overlay(pi_dtbs, config)
    expected = Pi(next(pi_dtbs.glob("*rpi-4-b.dtb"))).load(panel, parameters)
    expected.get_panel_node().properties["compatible"] = f"custom,my-panel\0{controller}\0".encode()
    assert {path: node.properties for path, node in actual.tree.walk()} == \
        {path: node.properties for path, node in expected.tree.walk()}


def test_built_in_name_keeps_board_and_parameters(setup, export_panel, tmp_path, pi_dtbs):
    config = write_config(tmp_path)
    setup("epd2in13-v4", "touch", "rotate=90")
    setup(export_panel("epd2in13-v4", "epd2in13-v4"))
    assert get_overlay_lines(config) == ["epd2in13-v4-custom,touch,rotate=90"]
    assert load_overlay(pi_dtbs, config).get_panel_node().properties["compatible"] == \
        b"custom,epd2in13-v4\0solomon,ssd1680\0"
    setup("epd2in13-v4")
    assert get_overlay_lines(config) == ["epd2in13-v4,touch,rotate=90"]


def test_edit_keeps_parameters(setup, export_panel, tmp_path):
    config, firmware = write_config(tmp_path), tmp_path / "lib/firmware/epaper/my-panel.bin"
    setup(export_panel("epd2in9-v2"), "cs=1")
    original = firmware.read_bytes()
    setup(export_panel("epd2in13-v4"))
    assert get_overlay_lines(config) == ["custom-my-panel,cs=1"]
    assert firmware.read_bytes() != original
    setup("my-panel", "cs=1", "mirror")
    assert get_overlay_lines(config) == ["custom-my-panel,cs=1,mirror"]
    assert "so reboot" in setup("--explain", "overlay")


@pytest.mark.parametrize("text, parameter, message", [
    ("nonsense = 1\n", "mirror", r"edited\.panel:\d+: "), ("", "border=red", "cannot be red"),
    ("", "touch", "only for"), ("", "vcom=4000", "takes up to"), ("", "busy=8", "chip select")])
def test_error_changes_nothing(setup, export_panel, tmp_path, text, parameter, message):
    write_config(tmp_path)
    setup(export_panel("epd2in9-v2"))
    path = export_panel("epd2in13-v4")
    path.write_text(path.read_text() + text)
    files = snapshot_files(tmp_path)
    assert re.search(message, setup(path, parameter, status=1))
    assert snapshot_files(tmp_path) == files


def test_update_needs_no_text_file(setup, export_panel, tmp_path):
    overlay = write_config(tmp_path).with_name("overlays") / "epaper-custom-my-panel.dtbo"
    path = export_panel("epd2in9-v2")
    setup(path)
    expected = overlay.read_bytes()
    path.unlink()
    overlay.write_bytes(b"an overlay of the previous release")
    setup("--update")
    assert overlay.read_bytes() == expected


def test_remove_keeps_text_file_and_foreign_firmware(setup, export_panel, tmp_path):
    config, path = write_config(tmp_path), export_panel("epd2in9-v2")
    setup(path)
    foreign = tmp_path / "lib/firmware/epaper/compiled-by-hand.bin"
    foreign.touch()
    setup("--remove")
    assert config.read_bytes() == CONFIG and path.exists()
    assert [*foreign.parent.iterdir()] == [foreign] and not [*tmp_path.rglob("*.dtbo")]


def test_bus_installs_firmware_and_prints_source(setup, staged_setup, export_panel, tmp_path):
    path, directory = export_panel("epd2in9-v2"), tmp_path / "lib/firmware/epaper"
    assert "--bus" in setup(path, status=1) and not directory.exists()
    source = subprocess.check_output([staged_setup, "--root", tmp_path, path, *BUS], text=True)
    assert 'compatible = "custom,my-panel", "solomon,ssd1680";' in source
    subprocess.run(["dtc", "-@", "-o", tmp_path / "epaper.dtbo"], input=source, text=True,
                   check=True)
    assert (directory / "my-panel.bin").exists()
    setup("--remove")
    assert not directory.exists()

# SPDX-License-Identifier: GPL-2.0-only
"""Described panels, from epaper-setup to the emulated display.

The guest boots with the overlays that epaper-setup generates, but without their firmware. Two
panels have their own names, and one has that of a built-in panel.
"""

import json
import re
import signal
from pathlib import Path

import epaperctl
import pytest
from PIL import ImageChops

from panel_helpers import SETTINGS, VIDEO_USER, Panel, create_image_file, run_command, wait_until
from test_selftest import SelftestSession

SIZE = 128, 296
FIRMWARE = Path("/lib/firmware/epaper/my-2in9.bin")
CONFIG = Path("/boot/firmware/config.txt")


def run_setup(*arguments, **options):
    return run_command("epaper-setup", *arguments, **options)


@pytest.fixture(scope="module", autouse=True)
def install_descriptions():
    CONFIG.parent.mkdir(parents=True)
    CONFIG.touch()
    for bus, name in (2, "my-console"), (1, "epd2in13-v4"), (0, "my-2in9"):
        assert f"spi{bus}.0 has restarted" in run_setup(f"{name}.panel")


@pytest.fixture
def own():
    panel = Panel("my-2in9", "spi0.0")
    yield panel
    SETTINGS.unlink(missing_ok=True)
    run_setup("my-2in9.panel")


def edit_description(pattern, replacement):
    text, count = re.subn(pattern, replacement, Path("my-2in9.panel").read_text(), flags=re.M)
    assert count
    Path("/tmp/edited.panel").write_text(text)
    return "/tmp/edited.panel"


def test_command_and_python_draw(own):
    assert "No problem was found" in run_command("epaperctl", "doctor")
    assert re.search(r"spi0.0 +my-2in9 +128x296", run_command("epaperctl", "list"))
    assert re.match(r"my-2in9 +128x296 +black,white full,fast,partial,gray4",
                    run_command("epaperctl", "panels", "my-2in9"))

    path, image = create_image_file(SIZE)
    run_command("epaperctl", "show", path, "--device", "My_2in9", **VIDEO_USER)
    assert own.shows(image)
    path, image = create_image_file(SIZE, ("black", "#555", "#aaa", "white"))
    with epaperctl.Panel("my-2in9") as panel:
        assert (panel.name, panel.size, panel.inks) == ("my-2in9", SIZE, ("black", "white"))
        panel.show(path, mode="gray4")
        assert own.shows(image) and panel.screenshot().tobytes() == image.tobytes()
    assert epaperctl.preview(path, "my-2in9", mode="gray4").tobytes() == image.tobytes()


def test_description_overrides_built_in_model():
    """Its description is two rows shorter than the built-in panel."""
    [status] = json.loads(run_command("epaperctl", "status", "--json", "-d", "epd2in13-v4"))
    assert (status["device"], status["height"]) == ("spi1.0", 248)
    assert "No problem was found" in run_command("epaperctl", "doctor", "-d", "spi1.0")


def test_edit_applies_without_reboot(own):
    SETTINGS.write_text("[my-2in9]\nrefresh_burst = 9\n")
    with epaperctl.Panel("spi0.0") as panel:
        panel.clear()
        output = run_setup(edit_description(r"(?s)duration-ms = 4010(.*)^\[gray4].*",
                                            r"duration-ms = 4321\1"))
        assert "spi0.0 has restarted" in output and "Reboot" not in output
        assert own.get("refresh_burst") == "9"
        path, image = create_image_file(SIZE)
        panel.show(path, mode="full")
        assert own.shows(image) and own.get("last_refresh").split()[2] == "4321"
        assert "gray4" not in panel.modes


def test_doctor_explains_missing_and_invalid_firmware(own):
    firmware = FIRMWARE.read_bytes()
    for content, finding in (None, f"{FIRMWARE} is missing"), (firmware[:-9], "is invalid: "):
        own.unbind()
        FIRMWARE.unlink(missing_ok=True)
        if content:
            FIRMWARE.write_bytes(content)
        Path("/sys/bus/spi/drivers_probe").write_text(own.device)
        output = run_command("epaperctl", "doctor", status=4)
        assert finding in output and "sudo epaper-setup my-2in9.panel" in output
        assert str(FIRMWARE) in run_command("epaperctl", "doctor", status=4, **VIDEO_USER)
    assert "spi0.0 has restarted" in run_setup("my-2in9.panel")
    run_command("epaperctl", "doctor")


def test_release_and_saved_frame_keep_contents(own):
    path, image = create_image_file(SIZE)
    own.run_epaperctl("show", path)
    own.run_epaperctl("keep")
    own.unbind()
    run_command("udevadm", "settle")
    run_command("epaperctl", "recall")
    own.rebind()
    with epaperctl.Panel("spi0.0") as panel:
        assert panel.screenshot().tobytes() == image.tobytes()

    own.run_epaperctl("release")
    assert "is released" in run_setup("my-2in9.panel")
    run_command("epaperctl", "reclaim", "--device", "my-2in9")
    assert own.get("panel") == "my-2in9"


def test_selftest_reports_firmware(own):
    session = SelftestSession(own)
    session.run_step()
    session.report_symptom("exchanged")
    session.read_until(r"(?s)Compare my-2in9.panel.*press Enter")
    session.send_keys("\x03")
    assert "firmware:  epaper/my-2in9.bin" in session.read_report(-signal.SIGINT)


def test_console_draws():
    panel = Panel("my-console", "spi2.0")
    Path("/dev/tty1").write_text("\033[?25l\033[2J\033[HDescribed")

    def shows_only_first_line():
        box = ImageChops.invert(panel.get_emulated_image()).getbbox()
        return box and box[2] > 64 and box[3] <= 16

    wait_until(shows_only_first_line)


def test_udev_loads_module_of_controller(own):
    for bus in range(3):
        Path(own.driver, "unbind").write_text(f"spi{bus}.0")
    run_command("rmmod", "epaper_ssd16xx")
    run_command("modprobe", (own.sysfs_directory / "modalias").read_text().strip(), status=1)
    run_command("udevadm", "trigger", "--action=add", own.sysfs_directory)
    wait_until((own.sysfs_directory / "epaper/state").exists)
    assert own.get("firmware") == "epaper/my-2in9.bin"

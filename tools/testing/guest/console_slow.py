# SPDX-License-Identifier: GPL-2.0-only
"""Run the manual's console and compositor commands verbatim."""

import contextlib
import fcntl
import itertools
import os
import re
import signal
import subprocess
import termios
import time
from pathlib import Path

import pytest

from panel_helpers import VIDEO_USER, Panel, create_image_file, run_command, wait_until
from vt import get_active_console

MANUAL = Path("console.md").read_text()
COMMANDS = dict(re.findall(r"^\| (sway|Xorg|GStreamer) \| `(.*?)`", MANUAL, re.MULTILINE))
LOGIN, = re.findall(r"```sh\n(sudo tee .*?)```", MANUAL, re.DOTALL)
FBTERM, = re.findall(r"^FRAMEBUFFER=.*", MANUAL, re.MULTILINE)
XORG_CONF, = re.findall(r"```\n(Section .*?)```", MANUAL, re.DOTALL)


@pytest.fixture
def panel():
    panel = Panel("epd4in2-v2")
    panel.set("dither", "auto")
    wait_until(lambda: not subprocess.run(panel.format_command("clear")).returncode)
    return panel


@contextlib.contextmanager
def start_process(command, **options):
    with subprocess.Popen(["sh", "-c", command], start_new_session=True, **options) as program:
        try:
            yield program
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(program.pid, signal.SIGTERM)


def get_black_ratio(panel, box=None):
    image = panel.get_emulated_image().crop(box).convert("L")
    return image.histogram()[0] / (image.width * image.height)


def test_sway_draws_on_panel(panel):
    home = Path("/tmp/home")
    (home / ".sway").mkdir(parents=True)
    (home / ".sway/config").write_text("xwayland disable\noutput * bg #808080 solid_color\n")
    os.chown(home, VIDEO_USER["user"], VIDEO_USER["group"])
    panel.set("dither", "ordered")
    environment = dict(PATH=os.environ["PATH"], HOME=home, XDG_RUNTIME_DIR=home,
                       WLR_LIBINPUT_NO_DEVICES="1")

    with start_process("exec seatd -g video"):
        wait_until(Path("/run/seatd.sock").exists)
        with start_process(COMMANDS["sway"], env=environment, **VIDEO_USER) as sway:
            wait_until(lambda: sway.poll() is not None or 0.45 < get_black_ratio(panel) < 0.55)
            assert sway.poll() is None


def test_xorg_draws_on_panel(panel):
    Path("/etc/X11/epaper.conf").write_text(XORG_CONF)
    Path("/var/log").mkdir(exist_ok=True)
    with start_process(f"exec {COMMANDS['Xorg']} -noreset -extension GLX") as xorg:
        wait_until(lambda: xorg.poll() is not None or Path("/tmp/.X11-unix/X0").exists())
        run_command("xsetroot", "-display", ":0", "-mod", "4", "4", "-fg", "black", "-bg", "white")
        wait_until(lambda: abs(get_black_ratio(panel) - 7 / 16) < 0.01)


def test_kmssink_centers_video_on_white(panel, tmp_path):
    # Scanning all plugins would take minutes.
    for name in ("coreelements", "kms", "videotestsrc"):
        plugin, = Path("/usr/lib").glob(f"*/gstreamer-1.0/libgst{name}.so")
        (tmp_path / plugin.name).symlink_to(plugin)
    environment = dict(os.environ, GST_PLUGIN_SYSTEM_PATH=tmp_path)
    panel.run_epaperctl("show", create_image_file((400, 300), ["black"])[0])

    # The video is 320x240, and its last bar is blue.
    with start_process(f"exec {COMMANDS['GStreamer']}", env=environment) as player:
        wait_until(lambda: player.poll() is not None
                   or 0.6 < get_black_ratio(panel, (320, 40, 352, 168)) < 0.9)
        assert player.poll() is None
        image = panel.get_emulated_image()
    image.paste("white", (40, 30, 360, 270))
    assert image.getcolors() == [(400 * 300, (255, 255, 255))]


def test_fbterm_shows_colored_text_and_stays_idle(panel):
    def count_text_lines():
        has_white = panel.get_emulated_image().crop((0, 0, 40, 300)).getprojection()[1]
        return sum(value for value, _ in itertools.groupby(has_white))

    script = r"printf '\n\033[%dmMMMMMMMMMM\n' 31 32 34; printf '%20s'; exec sleep 1000"
    with (open(f"/dev/{get_active_console()}", "r+b", buffering=0) as terminal,
          start_process(f'exec env {FBTERM} -- sh -c "{script}"', stdin=terminal) as fbterm):
        wait_until(lambda: fbterm.poll() is not None or count_text_lines() == 3)
        assert fbterm.poll() is None

        # By default, the cursor changes every 0.5 s.
        image = panel.get_emulated_image()
        for _ in range(10):
            time.sleep(0.2)
            assert panel.shows(image)


def test_login_uses_panel_when_monitor_has_fb0(panel):
    panel.unbind()
    run_command("modprobe", "virtio_gpu")
    wait_until(Path("/dev/fb0").exists)
    Path("/etc/udev/rules.d").mkdir(parents=True, exist_ok=True)
    run_command("sh", "-ec", f'sudo() {{ "$@"; }}\n{LOGIN}')
    run_command("udevadm", "control", "--reload")
    panel.rebind()
    assert Path("/dev/epaper/spi0.0-fb").resolve().name == "fb1"
    assert Path("/etc/systemd/system/getty.target.wants/getty@tty2.service").is_symlink()

    # Run that unit's command, with PAM configured to require no password.
    Path("/etc/pam.d/other").unlink()
    Path("/etc/pam.d/login").write_text("".join(f"{module_type} required pam_permit.so\n"
                                                for module_type in ("auth", "account", "session")))
    terminal = os.open("/dev/tty2", os.O_RDWR | os.O_NOCTTY)
    assert os.get_terminal_size(terminal) == (50, 18)

    def type_line(line):
        with open("/dev/tty2", "wb") as keyboard:
            for key in f"{line}\r":
                fcntl.ioctl(keyboard, termios.TIOCSTI, key.encode())

    def wait_for_text(text):
        try:
            wait_until(lambda: text in Path("/dev/vcs2").read_bytes())
        finally:
            print(*Path("/dev/vcs2").read_text(errors="replace").split())

    with start_process("exec agetty --noclear tty2 linux"):
        wait_for_text(b"login:")
        type_line("root")
        wait_for_text(b"# ")
        type_line(r"printf '\033[18;1H\033[7m%10s\033[m'")
        wait_until(lambda: get_black_ratio(panel, (0, 17 * 16, 80, 18 * 16)) == 1)
        assert 0 < get_black_ratio(panel, (0, 0, 400, 17 * 16)) < 0.2

# SPDX-License-Identifier: GPL-2.0-only
"""Access to a panel under test: its sysfs attributes, its emulator, and epaperctl."""

import functools
import itertools
import random
import subprocess
import time
from pathlib import Path

from PIL import Image

KEYS = Path("/dev/epaper/keys")
SETTINGS = Path("/etc/epaper.conf")
UNPRIVILEGED_USER = dict(user=65534, group=65534, extra_groups=[])
VIDEO_USER = dict(UNPRIVILEGED_USER, extra_groups=["video"])
SEEDS = itertools.count()
TIMEOUT_S = 200


def run_command(*command, status=0, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_S, **options)
    assert result.returncode == status, result
    return result.stdout + result.stderr


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        assert time.monotonic() < deadline, f"timed out after {TIMEOUT_S} s"
        time.sleep(0.02)


def create_image_file(size, inks=("black", "white")):
    """Return the path of a new, unique image file, and the image."""
    seed = next(SEEDS)
    blocks = Image.new("RGB", (8, 8))
    for index, ink in enumerate(random.Random(seed).choices(inks, k=64)):
        blocks.paste(ink, (index % 8, index // 8, index % 8 + 1, index // 8 + 1))
    image = blocks.resize(size, Image.NEAREST)
    image.save(f"/tmp/{seed}.ppm")
    return f"/tmp/{seed}.ppm", image


@functools.cache
def find_sysfs_directory(name):
    return next(path.parents[1] for path in Path("/sys/bus/spi/devices").glob("*/epaper/panel")
                if path.read_text().strip() == name)


class Panel:
    def __init__(self, name, device=None):
        self.name = name
        self.sysfs_directory = (Path("/sys/bus/spi/devices", device) if device
                                else find_sysfs_directory(name))
        self.device = self.sysfs_directory.name
        self.card = Path(f"/dev/epaper/{self.device}-card")
        self.driver = (self.sysfs_directory / "driver").resolve()

    def get(self, control):
        return (self.sysfs_directory / "epaper" / control).read_text().strip()

    def set(self, control, value):
        (self.sysfs_directory / "epaper" / control).write_text(f"{value}\n")

    def run_emulator(self, *words):
        return run_command("epaper-live", "-p", self.device, *words)

    def press_key(self, pin):
        """Return after the kernel has reported the press and the release."""
        for level in "low", "float":
            with open(KEYS, "rb", buffering=0) as keys:
                self.run_emulator("pin", str(pin), level)
                keys.read(4096)

    def get_emulated_image(self):
        return Image.open(self.run_emulator("glass").strip()).convert("RGB")

    def shows(self, image):
        return self.get_emulated_image().tobytes() == image.tobytes()

    def is_white(self):
        return self.get_emulated_image().getextrema() == ((255, 255),) * 3

    def get_counter(self, name):
        minor = next(self.sysfs_directory.glob("drm/card*")).name.removeprefix("card")
        text = Path(f"/sys/kernel/debug/dri/{minor}/epaper_stats").read_text()
        return int(dict(line.split(": ") for line in text.splitlines())[name])

    def format_command(self, *words):
        return ["epaperctl", "--device", self.device, *words]

    def run_epaperctl(self, *words, **options):
        return run_command(*self.format_command(*words), **options)

    def unbind(self):
        if (self.sysfs_directory / "driver").exists():
            (self.sysfs_directory / "driver/unbind").write_text(self.device)

    def rebind(self):
        self.unbind()
        (self.driver / "bind").write_text(self.device)
        run_command("udevadm", "settle")

    def exhaust_rate_limit(self):
        """Make the next full refresh wait for an hour."""
        self.rebind()
        self.set("refresh_mode", "full")
        self.set("refresh_burst", 1)
        self.set("refresh_interval", 3600)
        self.run_epaperctl("show", create_image_file((8, 8))[0])

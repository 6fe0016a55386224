# SPDX-License-Identifier: GPL-2.0-only
"""The HAT's keys and other users step a running slideshow."""

import contextlib
import glob
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from panel_helpers import (KEYS, UNPRIVILEGED_USER, VIDEO_USER, create_image_file, run_command,
                           wait_until)

PREVIOUS_PIN, NEXT_PIN = 5, 6


@contextlib.contextmanager
def start_slideshow(panel):
    """Runs a slideshow as a user of the group video, and yields its images."""
    directory = tempfile.mkdtemp()
    shutil.chown(directory, VIDEO_USER["user"])
    paths, images = zip(*(create_image_file((80, 128)) for _ in range(6)))
    command = panel.format_command("slideshow", *paths, "--every", "1h", "--buttons")
    with subprocess.Popen(command, env=os.environ | {"STATE_DIRECTORY": directory},
                          **VIDEO_USER) as slideshow:
        try:
            wait_until(lambda: slideshow.poll() is not None or panel.shows(images[0]))
            assert slideshow.poll() is None
            yield images
        finally:
            slideshow.kill()


@pytest.fixture
def images(tiny):
    with start_slideshow(tiny) as images:
        yield images


@contextlib.contextmanager
def unbind_keys():
    """On exit, binds them again and waits until the slideshow has opened them."""
    driver = Path("/sys/bus/platform/drivers/gpio-keys")
    [device] = driver.glob("*epaper-keys")
    (driver / "unbind").write_text(device.name)
    try:
        wait_until(lambda: not KEYS.exists() and not has_reader(KEYS))
        yield
    finally:
        (driver / "bind").write_text(device.name)
    wait_until(lambda: KEYS.exists() and has_reader(KEYS))


def has_reader(path):
    """The link ends in "(deleted)" if udev replaced the node during open()."""
    return any(os.path.realpath(link).startswith(str(path))
               for link in glob.glob("/proc/[0-9]*/fd/*"))


def count_refreshes(panel):
    return sum(map(int, panel.get("refresh_counts").split()))


def test_keys_step_also_after_rebind(tiny, images):
    for pin, index in (NEXT_PIN, 1), (PREVIOUS_PIN, 0), (PREVIOUS_PIN, 5):
        tiny.press_key(pin)
        wait_until(lambda: tiny.shows(images[index]))

    with unbind_keys():
        pass
    tiny.press_key(NEXT_PIN)
    wait_until(lambda: tiny.shows(images[0]))


def test_keys_may_appear_after_start(tiny):
    with contextlib.ExitStack() as stack:
        with unbind_keys():
            images = stack.enter_context(start_slideshow(tiny))
        tiny.press_key(NEXT_PIN)
        wait_until(lambda: tiny.shows(images[1]))


def test_steps_during_refresh_add_up(tiny, images):
    tiny.run_epaperctl("wait")
    tiny.set("refresh_mode", "full")
    refresh_count = count_refreshes(tiny)
    tiny.run_emulator("set", "time-scale", "1")
    tiny.press_key(NEXT_PIN)
    wait_until(lambda: tiny.get("state").startswith("refreshing"))
    commit_count = tiny.get_counter("commits")
    for pin in NEXT_PIN, NEXT_PIN, PREVIOUS_PIN, NEXT_PIN:
        tiny.press_key(pin)
    tiny.run_emulator("set", "time-scale", "0.02")
    wait_until(lambda: tiny.shows(images[3]))
    tiny.run_epaperctl("wait")
    assert count_refreshes(tiny) == refresh_count + 2
    assert tiny.get_counter("commits") == commit_count + 1


def test_step_replaces_rate_limited_frame(tiny, images):
    tiny.run_epaperctl("wait")
    tiny.exhaust_rate_limit()
    for _ in range(2):
        commit_count = tiny.get_counter("commits")
        tiny.run_epaperctl("slideshow", "--next")
        wait_until(lambda: tiny.get_counter("commits") > commit_count)
    tiny.set("refresh_interval", 0)
    wait_until(lambda: tiny.shows(images[2]))


def test_only_group_video_can_step(tiny, images):
    output = tiny.run_epaperctl("slideshow", "--previous", status=5, **UNPRIVILEGED_USER)
    assert "group video" in output
    run_command("head", "-c0", KEYS, status=1, **UNPRIVILEGED_USER)
    tiny.run_epaperctl("slideshow", "--next", **dict(VIDEO_USER, user=1234))
    wait_until(lambda: tiny.shows(images[1]))
    assert Path("/dev/input/event0").group() == "input"

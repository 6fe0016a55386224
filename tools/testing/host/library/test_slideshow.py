# SPDX-License-Identifier: GPL-2.0-only
"""Slideshows, on a virtual panel."""

import contextlib
import ctypes
import logging
import os
import re
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PIL import Image

from previews import build_epaperctl
from python_package import ENVIRONMENT, epaperctl

SIZE = 80, 128
TIMEOUT_S = 100
IN_OPEN, IN_ISDIR = 0x20, 0x40000000


@pytest.fixture(autouse=True)
def environment(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("EPAPER_DEVICE", f"virtual:epd1in02:{tmp_path}/panel.png")
    monkeypatch.delenv("STATE_DIRECTORY", raising=False)
    monkeypatch.chdir(tmp_path)
    os.mkdir("photos")


def add_image(name, number):
    """Atomically creates photos/name, with number black pixels."""
    image = Image.new("1", SIZE, "white")
    image.paste("black", (0, 0, number, 1))
    Path("photos", name).parent.mkdir(parents=True, exist_ok=True)
    image.save("temporary", "PNG")
    os.rename("temporary", f"photos/{name}")


def add_document(name, *numbers):
    """Creates a PDF file whose pages have these numbers of black pixels."""
    pages = [Image.new("1", SIZE, "white") for _ in numbers]
    for page, number in zip(pages, numbers):
        page.paste("black", (0, 0, number, 1))
    pages[0].save(f"photos/{name}", "PDF", save_all=True, append_images=pages[1:])


def count_black_pixels():
    return os.path.exists("panel.png") and Image.open("panel.png").convert("L").histogram()[0]


def run_slideshow(*arguments, status=0):
    result = subprocess.run([build_epaperctl(), "slideshow", *arguments], capture_output=True,
                            text=True, timeout=TIMEOUT_S)
    assert result.returncode == status, result.stderr
    return result.stderr


def show_next(*arguments):
    run_slideshow("--next", *arguments)
    return count_black_pixels()


def show_previous(*arguments):
    run_slideshow("--previous", *arguments)
    return count_black_pixels()


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        assert time.monotonic() < deadline, f"timed out after {TIMEOUT_S} s"
        time.sleep(0.01)


def is_sleeping(process):
    """Between two images, the process is in a poll() of two descriptors."""
    return Path(f"/proc/{process.pid}/syscall").read_text().split()[2:3] == ["0x2"]


@contextlib.contextmanager
def start_process(command, **options):
    with subprocess.Popen(command, text=True, stderr=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def start_slideshow(*arguments):
    """Yields the process after its first image. The interval exceeds the test's timeout."""
    Path("panel.png").unlink(missing_ok=True)
    with start_process([build_epaperctl(), "slideshow", "--every", "1h", *arguments]) as process:
        wait_until(lambda: count_black_pixels() and is_sleeping(process))
        yield process


def wait_for_change(action):
    """Calls action, and returns the number of black pixels of the next frame."""
    previous = count_black_pixels()
    action()
    wait_until(lambda: count_black_pixels() != previous)
    return count_black_pixels()


def step_slideshow(*arguments):
    return wait_for_change(lambda: run_slideshow(*arguments))


def test_sorts_by_name_and_resumes_after_restart():
    for number, name in enumerate(["9.png", "10.PNG", "b/1.png", "c\nd.png"], 1):
        add_image(name, number)
    add_image(".hidden.png", 50)
    add_image("notes.txt", 51)
    os.symlink(".", "photos/cycle")
    os.mkfifo("photos/pipe.png")
    assert [show_next("photos") for _ in range(6)] == [1, 2, 3, 4, 1, 2]
    assert [show_next("photos/notes.txt", "photos/b") for _ in range(3)] == [51, 3, 51]

    os.remove("photos/10.PNG")
    add_image("a.png", 7)
    assert show_next("photos") == 7


def test_skips_trash_and_thumbnail_directories_unless_named():
    for directory in ["#recycle", "#Recycle/2024", "#snapshot", "trip/@eaDir/1.png", "@Recycle",
                      "@Recently-Snapshot", ".@__thumb", "Network Recycle Bin 1", "trashbox",
                      "~snapshot", "$Recycle.Bin/S-1-5-21", "RECYCLER", ".Trashes/501", "__MACOSX",
                      "Network Trash Folder", "My.photoslibrary/resources/derivatives"]:
        add_image(f"{directory}/1.png", 50)
    albums = ["#1 hits", "@home", "My.photoslibrary/originals", "recycled art", "resources"]
    for number, directory in enumerate(albums, 1):
        add_image(f"{directory}/1.png", number)
    assert [show_next("photos") for _ in range(6)] == [1, 2, 3, 4, 5, 1]
    assert show_next("photos/#Recycle") == 50


def test_shuffle_uses_new_permutation_each_round():
    for number in range(1, 13):
        add_image(f"{number}.png", number)
    first, second = ([show_next("photos", "--shuffle") for _ in range(12)] for _ in range(2))
    assert sorted(first) == sorted(second) == [*range(1, 13)]
    assert first != sorted(first) and first != second


def test_once_reports_and_skips_broken_file(caplog):
    add_image("1.png", 1)
    Path("photos/2.jpg").write_bytes(b"\xff\xd8\xff\xe0 truncated")
    add_image("3.png", 3)
    for _ in range(2):
        output = run_slideshow("photos", "--once", "--every", "0")
        assert output.count("2.jpg") == output.count("skipped") == 1
        assert count_black_pixels() == 3
    assert show_next("photos") == 1

    with epaperctl.Panel() as panel, caplog.at_level(logging.WARNING):
        panel.slideshow("photos", every=3600, once=True, invert=True)
    assert "2.jpg" in caplog.text and count_black_pixels() == 80 * 128 - 3


@pytest.mark.parametrize("options", [[], ["--shuffle"]])
def test_skips_consecutive_broken_files_without_rescanning(options):
    names = [f"{number}.png" for number in range(200)]
    for name in names:
        Path("photos", name).touch()
    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        libc.inotify_add_watch(events.fileno(), b"photos", IN_OPEN)
        output = run_slideshow("photos", "--next", *options, status=3)
        # An event for the directory itself has the flag IN_ISDIR and no name.
        scan_count = events.read(1 << 20).count(struct.pack("3I", IN_OPEN | IN_ISDIR, 0, 0))
    assert 1 <= scan_count <= 2
    skipped = re.findall(r"photos/(\S+): the file is empty; skipped", output)
    assert sorted(skipped) == sorted(names) and (skipped == names) == (not options)


def test_finite_slideshow_without_images_fails():
    Path("photos/bad.png").write_text("no picture")
    assert "no picture that can be shown" in run_slideshow("photos", "--once", status=3)
    assert "absent: No such file" in run_slideshow("absent", status=3)


def test_waits_for_first_image_and_sleeps_between_images():
    with subprocess.Popen([build_epaperctl(), "slideshow", "photos", "--every", "1"],
                          text=True, stderr=subprocess.PIPE) as show:
        try:
            assert "waiting for one" in show.stderr.readline()
            add_image("1.png", 1)
            wait_until(lambda: count_black_pixels() == 1)
            add_image("2.png", 2)
            wait_until(lambda: count_black_pixels() == 2)
        finally:
            show.kill()

    os.remove("panel.png")
    with subprocess.Popen([build_epaperctl(), "slideshow", "photos", "--every", "3600"]) as show:
        try:
            wait_until(lambda: count_black_pixels() and is_sleeping(show))
        finally:
            show.kill()


def test_applies_rate_limit_and_tolerates_unwritable_state(monkeypatch):
    add_image("1.png", 1)
    subprocess.run([build_epaperctl(), "set", "refresh_interval", "180"], check=True)
    monkeypatch.setenv("XDG_STATE_HOME", "/proc/nowhere")
    output = run_slideshow("photos", "--once", "--every", "5")
    assert "every 180 s" in output and "will not resume" in output and count_black_pixels() == 1


def test_retries_image_after_output_error():
    add_image("1.png", 1)
    add_image("2.png", 2)
    with start_process([build_epaperctl(), "slideshow", "photos", "--every", "0"]) as show:
        # The temporary file's path is free only between two pictures.
        wait_until(lambda: count_black_pixels()
                   and not subprocess.call(["mkdir", "panel.png.epaper-new"]))
        number = 3 - count_black_pixels()
        assert f"retrying {number}.png" in show.stderr.readline()
        os.rmdir("panel.png.epaper-new")
        wait_until(lambda: count_black_pixels() == number)


@pytest.mark.parametrize("options", [[], ["--once"], ["--next"]])
def test_initial_output_error_is_fatal_and_skips_no_image(options):
    add_image("1.png", 1)
    add_image("2.png", 2)
    os.mkdir("panel.png.epaper-new")
    assert "Is a directory" in run_slideshow("photos", *options, status=1)
    os.rmdir("panel.png.epaper-new")
    assert show_next("photos") == 1


def test_sigint_during_decoding_interrupts_python_slideshow():
    Image.new("1", (8000, 8000)).save("photos/1.png")
    variables = os.environ | {key: ENVIRONMENT[key] for key in ("PYTHONPATH", "LD_LIBRARY_PATH")}
    script = "import epaperctl; epaperctl.Panel().slideshow('photos', every=3600)"
    with start_process([sys.executable, "-c", script], env=variables) as show:
        # The position is stored just before the picture is decoded.
        wait_until(lambda: list(Path("state").glob("epaper/slideshow-" + "?" * 16)))
        show.send_signal(signal.SIGINT)
        assert show.wait(TIMEOUT_S) == -signal.SIGINT


@pytest.mark.parametrize("options", [[], ["--shuffle"]])
def test_previous_reverses_next_across_rounds(options):
    for number in range(1, 6):
        add_image(f"{number}.png", number)
    Path("photos/3.jpg").touch()
    forward = [show_next("photos", *options) for _ in range(12)]
    assert [show_previous("photos", *options) for _ in range(11)] == forward[-2::-1]


def test_previous_starts_at_last_image():
    add_image("1.png", 1)
    add_image("2.png", 2)
    assert show_previous("photos") == 2
    assert "exclude each other" in run_slideshow("photos", "--next", "--previous", status=2)


def test_turns_pages_of_pdf_files():
    add_image("a.png", 1)
    add_document("b.pdf", 11, 12, 13)
    Path("photos/c.pdf").write_text("%PDF-1.4 truncated")
    add_document("d.pdf", 21, 22)
    assert [show_next("photos") for _ in range(7)] == [1, 11, 12, 13, 21, 22, 1]
    assert [show_previous("photos") for _ in range(3)] == [22, 21, 13]

    add_document("b.pdf", 31, 32)
    assert show_previous("photos") == 32
    assert [show_next("photos", "--page", "1") for _ in range(2)] == [21, 1]
    assert run_slideshow("photos/d.pdf", "--once", "--every", "0") == ""
    assert count_black_pixels() == 22


def test_resumes_from_state_file_of_version_1():
    add_image("a.png", 1)
    add_document("b.pdf", 11, 12)
    show_next("photos")
    [state] = Path("state/epaper").iterdir()
    state.write_text(f"epaper-slideshow 1 7 0\n{os.getcwd()}/photos/b.pdf")
    assert show_next("photos") == 12


def test_steps_running_slideshow():
    for number in range(1, 5):
        add_image(f"{number}.png", number)
    add_image(".other/1.png", 50)
    with start_slideshow("photos"), epaperctl.Panel() as panel:
        assert step_slideshow("--next") == 2
        # The running slideshow's options apply.
        assert step_slideshow("--next", "./photos/", "--shuffle", "--invert") == 3
        assert step_slideshow("--previous", "photos") == 2
        assert wait_for_change(lambda: panel.slideshow(previous=True)) == 1
        assert show_next("photos/.other") == 50
        assert wait_for_change(lambda: panel.slideshow(next=True)) == 2

    # The killed process has left its FIFO.
    assert "no slideshow is running" in run_slideshow("--next", status=1)
    assert show_next("photos") == 3


@pytest.mark.parametrize("steps, expected", [("+-+++", 12), ("--", 13), ("+" * 8, 11)])
def test_pending_steps_add_up(steps, expected):
    add_image("1.png", 1)
    add_image("2.png", 2)
    add_document("3.pdf", 11, 12, 13)
    add_image("4.png", 4)
    with start_slideshow("photos") as process:
        process.send_signal(signal.SIGSTOP)
        for step in steps:
            run_slideshow("--next" if step == "+" else "--previous")
        assert wait_for_change(lambda: process.send_signal(signal.SIGCONT)) == expected


def test_step_restarts_interval():
    for number in range(1, 4):
        add_image(f"{number}.png", number)
    with start_slideshow("photos", "--every", "2") as process:
        time.sleep(0.5)
        start = time.monotonic()
        stepped = step_slideshow("--next")
        wait_until(lambda: count_black_pixels() != stepped or process.poll())
        assert time.monotonic() - start >= 2


def test_once_does_not_step_before_first_image():
    add_image("1.png", 1)
    add_image("2.png", 2)
    with start_slideshow("photos", "--once") as process:
        os.remove("panel.png")
        assert step_slideshow("--previous") == 1
        assert step_slideshow("--next") == 2
        assert process.wait(TIMEOUT_S) == 0


@pytest.mark.skipif(os.path.exists("/dev/epaper/keys"), reason="this computer has the keys")
def test_missing_buttons_name_overlay_parameter():
    assert "parameter keys" in run_slideshow("photos", "--buttons", status=1)
    with epaperctl.Panel() as panel, pytest.raises(epaperctl.Error, match="parameter keys"):
        panel.slideshow("photos", buttons=True)

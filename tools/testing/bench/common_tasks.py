# SPDX-License-Identifier: GPL-2.0-only
"""The cost of common tasks: a line of text, a region update and a slideshow."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from measure import format_result, print_table
from harness import host

WORK_DIRECTORY = host.ROOT / "build/bench/everyday"
PROGRAM = host.ROOT / "build/epaperctl/epaperctl"
ENVIRONMENT = dict(os.environ, EPAPER_DEVICE=f"virtual:epd7in5-v2:{WORK_DIRECTORY}/panel.png",
                   XDG_STATE_HOME=str(WORK_DIRECTORY))
ROUNDS = 21

LINE = "Living room: 21.5 °C"
# This script has the panel size hard-coded, whereas epaperctl has to query it.
PILLOW = """
import sys
from PIL import Image, ImageDraw, ImageFont
image = Image.new("1", (800, 480), "white")
font = ImageFont.truetype("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", 72)
ImageDraw.Draw(image).text((400, 240), sys.argv[1], "black", font, "mm")
image.save(sys.argv[2])
"""

LARGE_PANEL, LARGE_SIZE, REGION_SIZE = "it8951-10in3", (1872, 1404), (160, 48)
# Each output line has the command's user and system seconds, then the cumulative SPI bytes.
GUEST_SCRIPT = """
measure() {
    name=$1; shift
    seconds=$(busybox time -f '%U %S' epaperctl show --no-wait "$@" 2>&1)
    epaperctl wait --quiet
    echo $name $seconds $(sed -n 's/^bytes: //p' /sys/kernel/debug/dri/0/epaper_stats)
}
epaperctl clear --quiet
for round in 0 1 0; do measure full full$round.png; done
for round in 0 1 0; do measure region region$round.png --at 800,600; done
"""

Command = list[str | Path]


def prepare_build() -> None:
    host.install_packages("gcc", "pkgconf", "time", "python3-pil", "fonts-dejavu-core",
                          *host.read_list(host.VM / "packages/epaperctl.list"))
    host.run_command("make", "-C", host.ROOT, "epaperctl")
    shutil.rmtree(WORK_DIRECTORY, ignore_errors=True)
    WORK_DIRECTORY.mkdir(parents=True)


def measure_seconds(command: Command) -> float:
    start = time.perf_counter()
    subprocess.run(command, env=ENVIRONMENT, check=True)
    return time.perf_counter() - start


def measure_peak_mb(command: Command) -> float:
    result = subprocess.run(["/usr/bin/time", "-f", "%M", *command], env=ENVIRONMENT, check=True,
                            stderr=subprocess.PIPE)
    return int(result.stderr.split()[-1]) * 1024 / 1e6


def benchmark_text() -> list[list[object]]:
    epaperctl_command: Command = [PROGRAM, "text", LINE]
    pillow_command: Command = [sys.executable, "-c", PILLOW, LINE, WORK_DIRECTORY / "pillow.png"]
    times = [(measure_seconds(epaperctl_command), measure_seconds(pillow_command))
             for _ in range(ROUNDS)]
    epaperctl_ms, pillow_ms = (1000 * median(column) for column in zip(*times))
    # A worker process renders the text, and %M reports only the larger of the two peaks.
    memory = measure_peak_mb(epaperctl_command) + measure_peak_mb([PROGRAM, "clear"])
    return [["A line of text, ms", f"{epaperctl_ms:.1f}", f"{pillow_ms:.1f} (Pillow)", "half",
             format_result(epaperctl_ms <= pillow_ms / 2)],
            ["A line of text, MB", f"{memory:.1f}",
             f"{measure_peak_mb(pillow_command):.1f} (Pillow)", "25",
             format_result(memory <= 25)]]


def benchmark_region() -> list[list[object]]:
    """Compare a region with a full frame that contains only inks, the cheapest full update."""
    from PIL import Image

    for name, size in ("full", LARGE_SIZE), ("region", REGION_SIZE):
        for number in 0, 1:
            ramp = Image.linear_gradient("L").rotate(180 * number + 90 * (name == "region"))
            ramp.point(lambda level: level // 16 * 17).resize(size, Image.NEAREST).save(
                WORK_DIRECTORY / f"{name}{number}.png")
    output = host.run_command(host.VM / "run", f"--panel={LARGE_PANEL}", "--time-scale=0.02",
                              f"--out={WORK_DIRECTORY / 'out'}",
                              *(f"--copy={file}" for file in WORK_DIRECTORY.glob("*.png")),
                              "--", "sh", "-ec", GUEST_SCRIPT)
    lines = [line.split() for line in output.splitlines()]
    full_ms, region_ms = (median(1000 * (float(user) + float(system))
                                 for name, user, system, _ in lines
                                 if name == case) for case in ("full", "region"))
    sent_bytes = int(lines[-1][3]) - int(lines[-2][3])
    pixel_bytes = REGION_SIZE[0] * REGION_SIZE[1] // 2
    return [["A region in the guest, CPU ms", f"{region_ms:.0f}", f"{full_ms:.0f} (full frame)",
             "half",
             format_result(region_ms <= full_ms / 2)],
            ["A region, bytes sent", sent_bytes, f"{pixel_bytes} (its pixels)", "under twice",
             format_result(sent_bytes < 2 * pixel_bytes)]]


def measure_slideshow_peaks_kb() -> list[int]:
    """Return the peak RSS after 10, 100 and 1,000 images. An invalid file ends each round."""
    from PIL import Image

    (WORK_DIRECTORY / "ten").mkdir()
    for number, extension in enumerate(["jpg", "png", "webp", "tiff", "gif"] * 2):
        noise = Image.effect_noise((300 + 100 * number, 400), 60).convert("RGB")
        noise.save(WORK_DIRECTORY / f"ten/{number}.{extension}")
    (WORK_DIRECTORY / "ten/end.png").write_text("not an image")

    peaks = []
    with subprocess.Popen([PROGRAM, "slideshow", "--every=0", WORK_DIRECTORY / "ten"],
                          env=ENVIRONMENT, stderr=subprocess.PIPE) as slideshow:
        for _, _ in zip(range(100), slideshow.stderr or ()):
            status = Path(f"/proc/{slideshow.pid}/status").read_text()
            peaks.append(int(re.findall(r"VmHWM:\s*(\d+)", status)[0]))
        slideshow.kill()
    return [peaks[0], peaks[9], peaks[99]]


def measure_slowest_step_s(directory: Path) -> float:
    """Each cycle of steps crosses the end of a round, which takes two scans, in both directions."""
    steps = "--previous", "--next", "--next", "--previous"
    slowest_s = 0.0
    orders: list[Command] = [[], ["--shuffle"]]
    for order in orders:
        command: Command = [PROGRAM, "slideshow", *order, directory]
        measure_seconds([*command, "--next"])
        cycles = [[measure_seconds([*command, step]) for step in steps] for _ in range(5)]
        for durations_s in zip(*cycles):
            slowest_s = max(slowest_s, median(durations_s))
    return slowest_s


def benchmark_slideshow() -> list[list[object]]:
    after_10, after_100, after_1000 = measure_slideshow_peaks_kb()
    (WORK_DIRECTORY / "many").mkdir()
    for number in range(100_000):
        # The file system limits the number of hard links per file.
        if number % 50_000 == 0:
            original = shutil.copy(WORK_DIRECTORY / "ten/0.jpg",
                                   WORK_DIRECTORY / f"original{number}")
        os.link(original, WORK_DIRECTORY / f"many/IMG_{number}.jpg")
    step_s = measure_slowest_step_s(WORK_DIRECTORY / "many")
    shutil.rmtree(WORK_DIRECTORY / "many")
    return [["Slideshow peak after 1,000 images, kB", after_1000, f"{after_10} (after 10)",
             "no growth", format_result(after_1000 <= after_10)],
            ["Slideshow peak after 1,000 images, kB", after_1000, f"{after_100} (after 100)",
             "no growth", format_result(after_1000 <= after_100)],
            ["The slowest step among 100,000 images, s", f"{step_s:.2f}", "", "0.2",
             format_result(step_s <= 0.2)]]


def print_report() -> None:
    prepare_build()
    print_table("Common tasks", ["Metric", "Measured", "Baseline", "Target", "Result"],
                benchmark_text() + benchmark_slideshow() + benchmark_region())

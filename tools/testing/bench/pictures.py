# SPDX-License-Identifier: GPL-2.0-only
"""The colour error and locality of rendering, against Waveshare's method, and its growth."""

import os
import resource
import subprocess
import sys
from pathlib import Path
from statistics import mean

from measure import format_result, print_table
from harness import host

WORK_DIRECTORY = host.ROOT / "build/bench/pictures"
PROGRAM = host.ROOT / "build/epaperctl/epaperctl"
RESULT = WORK_DIRECTORY / "result.png"
PANEL, SIZE = "epd7in3e", (800, 480)
ROUNDS = 3
MAX_PEAK_MB = 11

BACKGROUNDS = Path("/usr/share/backgrounds")
# File patterns by package. The renderer's constants were tuned on the other photos of the second
# package.
PHOTOS = {
    "mate-backgrounds": ["mate/nature/*"],
    "lomiri-wallpapers-16.04": [f"{name}_by_*" for name in (
        "Bridge", "Wine", "aitzgorri", "analogpattern", "free", "friends", "greentock", "seeding")],
}
CAMERA = BACKGROUNDS / "Dragonfly_by_Bolly.jpg"
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"

SIX_INKS = "000000 ffffff ffff00 ff0000 0000ff 00ff00"
# Waveshare's method is the quantize() call; the rest is typical script code.
PILLOW = """
import sys
from PIL import Image, ImageOps
source, result, width, height, inks = sys.argv[1:]
palette = Image.new("P", (1, 1))
palette.putpalette(bytes.fromhex(inks).ljust(768, bytes(1)))
image = ImageOps.pad(Image.open(source), (int(width), int(height)), color="white")
image.quantize(palette=palette).save(result, compress_level=1)
"""

Command = list[str | Path]


def prepare_build() -> None:
    host.install_packages("gcc", "pkgconf", "time", "python3-pil", "python3-numpy",
                          "fonts-dejavu-core",
                          *PHOTOS, *host.read_list(host.VM / "packages/epaperctl.list"))
    host.run_command("make", "-C", host.ROOT, "epaperctl")
    WORK_DIRECTORY.mkdir(parents=True, exist_ok=True)


def format_epaperctl_command(source: Path, panel: str = PANEL) -> Command:
    return [PROGRAM, "show", source, "--preview", RESULT, "--panel", panel, "--config", os.devnull]


def format_pillow_command(source: Path, size: tuple[int, int] = SIZE,
                          inks: str = SIX_INKS) -> Command:
    return [sys.executable, "-c", PILLOW, source, RESULT, *map(str, size), inks]


def measure_colour_errors(path: Path) -> list[float]:
    """Return the mean colour errors of epaperctl and of Waveshare's method."""
    from PIL import Image, ImageOps
    from colour_error import compute_errors

    source = WORK_DIRECTORY / "photo.ppm"
    photo = ImageOps.fit(Image.open(path).convert("RGB"), SIZE)
    photo.save(source)
    mean_errors = []
    for command in format_epaperctl_command(source), format_pillow_command(source):
        subprocess.run(command, check=True)
        mean_errors.append(mean(compute_errors(photo, Image.open(RESULT))))
    return mean_errors


def report_colour() -> None:
    sets = {package: [measure_colour_errors(path) for pattern in patterns
                      for path in BACKGROUNDS.glob(pattern)]
            for package, patterns in PHOTOS.items()}
    sets["All"] = [pair for pairs in sets.values() for pair in pairs]
    rows = []
    for name, pairs in sets.items():
        epaperctl_error, pillow_error = (mean(pair[i] for pair in pairs) for i in range(2))
        rows.append([name, len(pairs), f"{epaperctl_error:.1f}", f"{pillow_error:.1f}",
                     f"{epaperctl_error / pillow_error:.3f}",
                     format_result(epaperctl_error <= 0.42 * pillow_error)])
    print_table("Mean colour error on Spectra 6, in CIE76. Target: at most 0.42 of Waveshare's.",
                ["Photos", "Count", "epaperctl", "Waveshare's", "Ratio", "Target"], rows)


def measure_cost(command: Command) -> tuple[float, float]:
    """Return the CPU time in ms and the peak memory in MB of command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = subprocess.run(["time", "-f", "%M", *command], stderr=subprocess.PIPE, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return 1000 * seconds, int(run.stderr) * 1024 / 1e6


def create_camera_file(name: str, width: int, height: int) -> Path:
    """Tile a photo to width x height, so that the detail per pixel is independent of the size."""
    from PIL import Image

    path = WORK_DIRECTORY / name
    if not path.exists():
        photo = Image.open(CAMERA).crop((0, 0, 4032, 3024))
        tiled = Image.new("RGB", (width, height))
        for y in range(0, height, photo.height):
            for x in range(0, width, photo.width):
                tiled.paste(photo, (x, y))
        temporary_path = path.with_stem("temporary")
        tiled.save(temporary_path, quality=92, compress_level=3)
        temporary_path.rename(path)
    return path


def report_growth() -> None:
    rows = []
    for file_format, suffix in ("JPEG", "jpg"), ("PNG", "png"):
        small_ms = 0.0
        for megapixels, size in (12, (4032, 3024)), (122, (12750, 9563)):
            path = create_camera_file(f"{megapixels}.{suffix}", *size)
            runs = [measure_cost(format_epaperctl_command(path)) for _ in range(ROUNDS)]
            ms, mb = (min(values) for values in zip(*runs))
            small_ms = small_ms or ms
            rows.append([f"{megapixels} MP {file_format}", f"{ms:.0f}", f"{mb:.1f}",
                         format_result(ms <= 10 * small_ms and mb <= MAX_PEAK_MB)])
    print_table("To 800x480 in six inks. Target: at most linear time, and at most "
                f"{MAX_PEAK_MB} MB at any size.", ["File", "ms", "MB", "Target"], rows)


def report_locality() -> None:
    from PIL import Image, ImageChops, ImageDraw, ImageFont, ImageOps

    size, source = (400, 300), WORK_DIRECTORY / "clock.ppm"
    images = [ImageOps.fit(Image.open(CAMERA), size) for _ in range(2)]
    for image, time in zip(images, ("14:05", "14:06")):
        ImageDraw.Draw(image).text((10, 5), time, "white", ImageFont.truetype(FONT, 32))
    left, top, right, bottom = ImageChops.difference(*images).getbbox() or (0, 0, *size)

    counts = []
    for command in (format_epaperctl_command(source, "epd4in2-v2"),
                    format_pillow_command(source, size, "000000 ffffff")):
        results = []
        for image in images:
            image.save(source)
            subprocess.run(command, check=True)
            results.append(Image.open(RESULT).convert("L"))
        changed = ImageChops.difference(*results)
        changed.paste(0, (left - 8, top - 8, right + 8, bottom + 8))
        counts.append(sum(changed.histogram()[1:]))
    print_table("Pixels of 400x300 that change more than 8 pixels from a changed digit. "
                "Target: none.",
                ["epaperctl", "Waveshare's", "Target"], [[*counts, format_result(not counts[0])]])


def print_report() -> None:
    prepare_build()
    report_colour()
    report_growth()
    report_locality()

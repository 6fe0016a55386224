# SPDX-License-Identifier: GPL-2.0-only
"""Compare the CPU time of rendering with Pillow's, and that of C and Python with the command's."""

import itertools
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from measure import format_result, get_panel_row, print_table
from harness import host
from pictures import (PROGRAM, RESULT, SIX_INKS, WORK_DIRECTORY, Command, format_epaperctl_command,
                      prepare_build)

ROUNDS, CALL_ROUNDS = 5, 61
MAX_RATIO, MAX_SMALL_JPEG_RATIO = 0.5, 0.25
CAMERA_SIZE = 4032, 3024

# A common and the largest panel of each kind, with Pillow's palette for it.
PANELS = {
    "epd7in5-v2": "",
    "epd13in3k": "",
    "epd13in3b": "000000 ffffff ff0000",
    "epd7in3e": SIX_INKS,
    "epd13in3e": SIX_INKS,
    "epd7in3f": SIX_INKS + " ff8000",
    "it8951-10in3": " ".join(f"{17 * level:02x}" * 3 for level in range(16)),
}

# Without a palette, this takes Pillow's fastest way to one bit, and decodes only a JPEG's luma.
# It runs with -S, so that the start-up hooks of other installed packages do not count.
PILLOW = """
import sys
sys.path.append("/usr/lib/python3/dist-packages")
from PIL import Image, ImageOps
source, result, width, height, inks = sys.argv[1:]
size, mode = (int(width), int(height)), "RGB" if inks else "L"
image = Image.open(source)
image.draft(mode, size)
image = ImageOps.pad(image if image.mode == mode else image.convert(mode), size, color="white")
if inks:
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes.fromhex(inks))
    image = image.quantize(palette=palette)
else:
    image = image.convert("1")
image.save(result, compress_level=1)
"""

# Like show_from_memory.c, this prints the CPU time in ms of the calls, including the worker's.
PYTHON_CALL = """
import io, resource, sys
from pathlib import Path
from PIL import Image
import epaperctl
def get_cpu_time():
    return sum(sum(resource.getrusage(who)[:2])
               for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
device, source, kind = sys.argv[1:]
picture = Path(source).read_bytes()
if kind == "image":
    picture = Image.open(io.BytesIO(picture)).copy()
start = get_cpu_time()
with epaperctl.Panel(device) as panel:
    panel.show(picture)
print(1000 * (get_cpu_time() - start))
"""

Size = tuple[int, int]


def get_panel_size(panel: str) -> Size:
    row = get_panel_row(panel)
    return int(row["width"]), int(row["height"])


def get_source_sizes(panel: str) -> list[Size]:
    """Return the panel's size, a multiple of it, and 12 MP in the same orientation."""
    width, height = get_panel_size(panel)
    factor = 2 if width < 1000 else 1.5
    return [(width, height), (int(factor * width), int(factor * height)),
            CAMERA_SIZE if width > height else CAMERA_SIZE[::-1]]


def measure_cpu_time(command: Command) -> float:
    """Return the CPU time in ms of command and its children."""
    _, status, usage = os.wait4(os.posix_spawn(command[0], tuple(command), os.environ), 0)
    if status:
        raise host.HarnessError(f"wait status {status} from {command}")
    return 1000 * float(usage.ru_utime + usage.ru_stime)


def compare_with_pillow(source: Path, panel: str) -> list[float]:
    """Return the CPU times of epaperctl and Pillow in the round with the median ratio."""
    commands: list[Command] = [
        format_epaperctl_command(source, panel),
        [sys.executable, "-Sc", PILLOW, source, RESULT, *map(str, get_panel_size(panel)),
         PANELS[panel]]]
    runs = [[measure_cpu_time(command) for command in commands] for _ in range(ROUNDS)]
    return sorted(runs, key=lambda run: run[0] / run[1])[ROUNDS // 2]


def measure_rows(set_name: str) -> Iterator[list[str]]:
    from rendering_inputs import create_input

    for panel, content, suffix in itertools.product(PANELS, ("photo", "dashboard"), ("jpg", "png")):
        cells, is_met = [], True
        for size in get_source_sizes(panel):
            source = create_input(set_name, content, size, suffix)
            ms, pillow_ms = compare_with_pillow(source, panel)
            is_small_jpeg = (PANELS[panel], size, suffix) == (SIX_INKS, (800, 480), "jpg")
            is_met &= ms <= pillow_ms * (MAX_SMALL_JPEG_RATIO if is_small_jpeg else MAX_RATIO)
            cells.append(f"{ms:.0f} / {pillow_ms:.0f} = {ms / pillow_ms:.2f}")
        yield [panel, f"{content}.{suffix}", *cells, format_result(is_met)]


def measure_calls(source: Path, panel: str) -> list[float]:
    """Return the command's CPU time, and the ratios to it of C, Python's bytes and its image."""
    device = f"virtual:{panel}:{WORK_DIRECTORY / panel}.png"
    environment = dict(os.environ, PYTHONPATH=str(host.ROOT / "tools/python"),
                       LD_LIBRARY_PATH=str(PROGRAM.parent))
    python_call: Command = [sys.executable, "-Bc", PYTHON_CALL, device, source]
    calls: list[Command] = [[host.ROOT / "build/bench/show_from_memory", device, source],
                            [*python_call, "bytes"], [*python_call, "image"]]
    runs = [[measure_cpu_time([PROGRAM, "show", source, "--device", device]),
             *(float(subprocess.check_output(call, env=environment)) for call in calls)]
            for _ in range(CALL_ROUNDS)]
    # The host's speed varies, so compare only the times within a round.
    return [median(run[0] for run in runs),
            *(median(run[index] / run[0] for run in runs) for index in (1, 2, 3))]


def report_calls() -> None:
    from rendering_inputs import create_input

    prepare_build()
    host.run_command("make", "-C", Path(__file__).parent, f"O={host.ROOT / 'build/bench'}",
                     host.ROOT / "build/bench/show_from_memory")
    rows = []
    for panel, content, size, suffix in (("epd7in3e", "photo", (800, 480), "jpg"),
                                         ("epd13in3e", "photo", (1200, 1600), "jpg"),
                                         ("epd7in5-v2", "dashboard", (800, 480), "png"),
                                         ("it8951-10in3", "dashboard", (1872, 1404), "png")):
        ms, *ratios = measure_calls(create_input("tuning", content, size, suffix), panel)
        rows.append([panel, f"{content}.{suffix}", f"{ms:.1f}",
                     *(f"{ratio:.2f} {format_result(ratio <= 1)}" for ratio in ratios)])
    print_table("CPU time to show a panel-sized image on a virtual panel, and the ratio for a call "
                "with the image in memory. Target: 1.",
                ["Panel", "File", "Command, ms", "C", "Python, bytes", "Python, image"], rows)


def print_report() -> None:
    prepare_build()
    for set_name in "tuning", "held-out":
        print_table(f"CPU time in ms of epaperctl and Pillow, for the {set_name} inputs. Target: a "
                    f"ratio of at most {MAX_RATIO}, and {MAX_SMALL_JPEG_RATIO} for an 800x480 JPEG "
                    "in six inks.",
                    ["Panel", "File", "Panel-sized", "1.5 or 2 times", "12 MP", "Target"],
                    list(measure_rows(set_name)))

# SPDX-License-Identifier: GPL-2.0-only
"""Compare the CPU time of a full commit in each format with that in XRGB8888."""

import tempfile
from pathlib import Path
from statistics import median

from conversion import create_frames
from measure import format_result, print_table
from harness import host, kernel, programs

# Panel with its overlay parameters, frame size, and font size
CASES = (("epd7in5-v2", (800, 480), 14), ("epd7in5-v2,rotate=90", (480, 800), 14),
         ("it8951-10in3", (1872, 1404), 32))
# Maximum time of RGB565, R8 and R1, relative to XRGB8888
TARGETS = (1, 1, 0.25)

# Microseconds in XRGB8888, RGB565, R8 and R1
Round = list[int]


def measure_panel(panel: str, size: tuple[int, int], font_size: int) -> dict[str, list[Round]]:
    """Return the rounds of each image."""
    frames = create_frames(size, font_size)
    from PIL import Image

    program = programs.build_program(kernel.DEFAULT.arch, "tools/testing/bench", "commit_formats")
    with tempfile.TemporaryDirectory() as directory:
        for name, frame in frames.items():
            Image.frombytes("RGB", size, frame, "raw", "BGRX").save(Path(directory, name), "PPM")
        output = host.run_command(
            host.VM / "run", f"--panel={panel}", f"--out={host.BUILD / 'bench'}",
            f"--copy={program}", *(f"--copy={directory}/{name}" for name in frames), "--",
            "./commit_formats", panel, *frames)
    lines = [line.split() for line in output.splitlines()]
    return {name: [[int(us) for us in line[1:]] for line in lines if line[:1] == [name]]
            for name in frames}


def print_report() -> None:
    rows = []
    for panel, size, font_size in CASES:
        for name, rounds in measure_panel(panel, size, font_size).items():
            # The host's load varies, so compare only the times within a round.
            ratios = [median(us[index] / us[0] for us in rounds) for index in (1, 2, 3)]
            rows.append([panel, name, median(us[0] for us in rounds),
                         *(f"{ratio:.2f} {format_result(ratio <= target)}"
                           for ratio, target in zip(ratios, TARGETS))])
    print_table("A full commit's CPU time, relative to XRGB8888. "
                "Target: 1 for RGB565 and R8, and 0.25 for R1.",
                ["Panel", "Image", "XRGB8888, µs", "RGB565", "R8", "R1"], rows)

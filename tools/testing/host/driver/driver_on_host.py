# SPDX-License-Identifier: GPL-2.0-only
"""Runs the controller drivers, built for the host, against the emulator."""

import functools
import random
import subprocess
from pathlib import Path

from emulator_scripts import replay_file
from paths import BUILD, read_panel_rows
from PIL import Image

COLORS = {
    "K": (0, 0, 0), "W": (255, 255, 255), "R": (255, 0, 0), "Y": (255, 255, 0), "G": (0, 255, 0),
    "B": (0, 0, 255), "O": (255, 128, 0), "D": (85, 85, 85), "L": (170, 170, 170),
}
ALIASES = {row["name"]: row["like"] for row in read_panel_rows() if row["like"] != "-"}


@functools.cache
def build_program(name):
    path = BUILD / "host-driver" / name
    directory = (Path(__file__).parent / name).parent
    path.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run(["flock", path.parent, "make", "-s", "-C", directory, f"O={path.parent}", path],
                   check=True)
    return path


@functools.cache
def get_driver_tables():
    """Returns the values in the drivers' panel tables, keyed by panel name."""
    lines = subprocess.check_output([build_program("drive")], text=True).splitlines()
    rows = [dict(token.split("=") for token in line.split()) for line in lines]
    by_name = {row["compatible"].split(",")[1]: row for row in rows}
    return by_name | {alias: by_name[like] for alias, like in ALIASES.items()}


def get_modes(row):
    return row["modes"].replace("?", "").split(",")


def get_confirmed_modes(row):
    return [mode for mode in row["modes"].split(",") if "?" not in mode]


def get_size(row):
    return int(row["width"]), int(row["height"])


def get_mode_inks(row, mode):
    if mode == "partial" and row["driver"] != "jd7966x":
        return "KW"
    return "KWDL" if mode == "gray4" else row["inks"]


def make_noise(dimensions, inks, seed):
    """Returns random pixels, which expose any shift, mirroring or confusion of inks."""
    count = dimensions[0] * dimensions[1]
    image = Image.frombytes("P", dimensions, random.Random(seed).randbytes(count))
    image.putpalette([part for i in range(256) for part in COLORS[inks[i % len(inks)]]])
    return image.convert("RGB")


def replace_region(image, box, inks, seed):
    """Returns a copy of `image` with new random pixels in `box`: (x, y, width, height)."""
    result = image.copy()
    result.paste(make_noise(box[2:], inks, seed), box[:2])
    return result


def run_steps(name, panel, steps, flags=(), allowed=("fast", "partial", "gray4"), **options):
    """Runs the drive.c program `name`. Each step is a string or a (waveform, image) pair."""
    step_names = [step if isinstance(step, str) else step[0] for step in steps]
    frames = b"".join(step[1].tobytes("raw", "BGRX") for step in steps if not isinstance(step, str))
    command = [build_program(name), ALIASES.get(panel, panel), *flags,
               *(f"allow-unconfirmed-{mode}" for mode in allowed), "--", *step_names]
    return subprocess.run(command, input=frames, **options)


def run_on_board(panel, steps, flags=()):
    """Runs the steps through the real bus code. Returns the exit status and the output."""
    run = run_steps("board/drive", panel, steps, flags, stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT)
    return run.returncode, run.stdout.decode()


def record_trace(directory, panel, steps, flags=(), **options):
    """Runs `steps`, and returns the path of the driver's bus trace."""
    trace = directory / "driver.trace"
    with trace.open("w") as out:
        run_steps("drive", panel, [*steps, "sleep"], flags, stdout=out, check=True, **options)
    return trace


def replay_strictly(trace, panel, *options):
    """Replays `trace` with no vendor deviations allowed, and asserts that it passes."""
    replay = replay_file(trace.parent, panel, trace, "--strict", *options)
    assert replay.status == 0, (options, replay.get_values("violation"))
    return replay


def record_and_replay(directory, panel, steps, *options, flags=()):
    return replay_strictly(record_trace(directory, panel, steps, flags), panel, *options)


def replay_with_all_behaviours(directory, panel, steps):
    """Yields a replay by default, with harsh, and with the two planes-* options that harsh lacks.
    """
    trace = record_trace(directory, panel, steps)
    yield replay_strictly(trace, panel)
    yield (harsh := replay_strictly(trace, panel, "--behaviour=harsh"))
    if "planes" in harsh.get_values("behaviours")[0]:
        for plane_effect in "kept", "copied":
            yield replay_strictly(trace, panel, "--behaviour=harsh",
                                  f"--behaviour=planes-{plane_effect}")

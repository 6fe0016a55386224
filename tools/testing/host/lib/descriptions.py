# SPDX-License-Identifier: GPL-2.0-only
"""Builds and runs epaper-panel, and reads the manual's example of a panel description."""

import functools
import re
import subprocess

from paths import BUILD, ROOT

MANUAL = ROOT / "Documentation/guide/panel-descriptions.md"


@functools.cache
def build_tool():
    BUILD.mkdir(exist_ok=True)
    subprocess.run(["flock", BUILD / "epaper-panel.lock", "make", "-s", "-C", ROOT, "epaper-panel"],
                   check=True, stdout=subprocess.DEVNULL)
    return BUILD / "epaper-panel/epaper-panel"


def run_tool(*arguments, **options):
    return subprocess.run([build_tool(), *arguments], capture_output=True, text=True, **options)


def export_panel(name):
    return run_tool("export", name, check=True).stdout


def compile_text(directory, text):
    """Compiles `text`, which is a str or bytes. Returns the path of the firmware."""
    source, output = directory / "test.panel", directory / "test.bin"
    source.write_bytes(text if isinstance(text, bytes) else text.encode())
    result = run_tool("compile", source, "-o", output)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    return output


def read_manual_examples():
    """Returns the manual's description, and the same with its custom waveform table."""
    example, custom_fast = re.findall(r"```ini\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    return example, re.sub(r"\[fast\].*?\n\n", f"{custom_fast}\n", example, flags=re.DOTALL)

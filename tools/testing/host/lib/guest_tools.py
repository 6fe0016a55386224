# SPDX-License-Identifier: GPL-2.0-only
"""Boots the guest for a group of the files guest/test_*.py."""

import sys

from guest import GUEST, run_guest_pytest
from paths import ROOT

sys.path.insert(0, str(ROOT / "tools/vm"))

from harness import arch, programs  # noqa: E402

DIAGNOSTICS = {"test_doctor.py", "test_selftest.py", "test_slideshow_errors.py"}
LIFETIME = {"test_locking.py", "test_release.py", "test_saved_frame.py", "test_shutdown.py"}
DRAWING = {path.name for path in GUEST.glob("test_*.py")} - DIAGNOSTICS - LIFETIME


def run_guest_files(directory, file_names):
    library = programs.build_program(arch.ARM64, "tools/epaperctl", "libepaper.so.1")
    progress = programs.build_program(arch.ARM64, "examples", "progress",
                                      f"EPAPER=-I../tools/libepaper/api {library}")
    run_guest_pytest(directory, [
        "--panel", "epd2in9-v2", "--panel", "epd2in13b-v4,rotate=90,fbdev,spi-3wire",
        "--panel", "gdew0102i4fc,spi-3wire,keys", "--copy", GUEST.with_name("releases"),
        "--copy",
        programs.build_program(arch.ARM64, "tools/testing/host/library", "allocation_failure",
                               f"LIBRARY={library}"),
        "--copy", programs.build_program(arch.ARM64, "tools/testing/guest/own_drivers", "draw"),
        "--copy", progress,
        "--copy", programs.build_program(arch.ARM64, "examples", "one_bit"),
        "--copy", programs.build_program(arch.ARM64, "examples", "clock")],
        "-o", f"python_files={' '.join(sorted(file_names))}")

# SPDX-License-Identifier: GPL-2.0-only
"""Boot a guest for the tests of the manual's recipes in guest/console_slow.py."""

from guest import run_guest_pytest
from paths import ROOT


def test_console_and_compositor_recipes(tmp_path):
    run_guest_pytest(tmp_path, ["--panel", "epd4in2-v2,fbdev", "--monitor", "--with", "desktops",
                                "--copy", ROOT / "Documentation/guide/console.md"],
                     "-o", "python_files=console_slow.py")

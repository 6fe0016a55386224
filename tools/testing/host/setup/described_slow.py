# SPDX-License-Identifier: GPL-2.0-only
"""Generates overlays with epaper-setup, and boots the guest for guest/described_slow.py."""

import re
import subprocess

from boot_partition import write_config
from guest import run_guest_pytest

# The emulated panel, a line of its description to replace, its overlay, and its parameters
PANELS = [("epd2in9-v2", "name = my-2in9", "custom-my-2in9", ""),
          ("epd2in13-v4", "height = 248", "epd2in13-v4-custom", ""),
          ("epd2in9-v2", "name = my-console", "custom-my-console", ",fbdev")]


def test_described_panels_work_with_every_tool(setup, staged_setup, tmp_path):
    overlays, arguments = write_config(tmp_path).with_name("overlays"), []
    for panel, line, overlay, parameters in PANELS:
        text = subprocess.check_output([staged_setup.parents[1] / "bin/epaper-panel", "export",
                                        panel], text=True)
        path = tmp_path / f"{overlay.removeprefix('custom-').removesuffix('-custom')}.panel"
        path.write_text(re.sub(rf"(?m)^{line.split()[0]} *=.*", line, text))
        setup(path)
        arguments += ["--panel", f"{panel},overlay:{overlays}/epaper-{overlay}.dtbo{parameters}",
                      "--copy", path]
    run_guest_pytest(tmp_path, arguments, "-o", "python_files=described_slow.py")

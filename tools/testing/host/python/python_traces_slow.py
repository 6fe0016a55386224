# SPDX-License-Identifier: GPL-2.0-only
"""Replays every trace's calls through the driver on emulated panels."""

import pytest

from guest import boot_guest
from paths import ROOT, read_panel_rows
from recordings import RECORDER


@pytest.mark.parametrize("source", ["vendor_traces", "more_traces", "waveshare", "pimoroni"])
def test_traced_calls_produce_expected_frame(request, tmp_path, source):
    directory = request.getfixturevalue(source) if source.endswith("_traces") else RECORDER / source
    rows = [row for row in read_panel_rows() if (directory / row["trace"]).is_dir()
            and row["name"] == row["trace"].lower().replace("_", "-")
            and row["name"].startswith(("epd", "inky"))]
    result = boot_guest(tmp_path, *(f"--panel={row['name']}" for row in rows), "--time-scale=0.01",
                        "--timeout=3600", "--copy",
                        ROOT / "tools/testing/host/python/trace_calls.py",
                        "--copy", directory, "--", "env", "PYTHONPATH=.", "python3", "-m",
                        "epaperctl.compat", "guest/play_traces.py",
                        *(f"{directory.name}/{row['trace']}" for row in rows))
    assert result.returncode == 0
    assert result.stdout.count("exact ") == sum(
        len(list(directory.glob(f"{row['trace']}/*.trace.gz"))) for row in rows) > 0

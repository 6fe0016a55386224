# SPDX-License-Identifier: GPL-2.0-only
"""The driver, on the host, loads what epaper-panel compiles and rejects anything else."""

import pytest
from descriptions import compile_text, export_panel, read_manual_examples
from driver_on_host import (get_mode_inks, get_modes, get_size, make_noise, record_trace,
                            replace_region, replay_strictly, run_steps)
from paths import ROOT, read_panel_rows

ROWS = {row["name"]: row for row in read_panel_rows() if row["driver"] != "it8951"}
VERSION_OFFSET, SIZE_OFFSET, CONTROLLER_OFFSET = 8, 10, 12


def list_steps(row):
    """Returns steps that run each waveform, and a partial refresh after a full one."""
    steps = []
    for seed, mode in enumerate(get_modes(row)):
        inks = get_mode_inks(row, mode)
        image = make_noise(get_size(row), inks, seed)
        if mode == "partial":
            steps.append(("full", image))
            image = replace_region(image, (16, 8, 24, 20), inks, 9)
        steps.append((mode, image))
    return steps


def assert_same_bytes_as_table(directory, name, text):
    firmware, steps = compile_text(directory, text), list_steps(ROWS[name])
    expected = record_trace(directory, name, steps).read_bytes()
    actual = record_trace(directory, name, steps, [f"firmware={firmware}"]).read_bytes()
    assert actual == expected


@pytest.mark.parametrize("name", ROWS)
def test_exported_panel_sends_same_bytes_as_table(name, tmp_path):
    assert_same_bytes_as_table(tmp_path, name, export_panel(name))


def test_manual_example_sends_same_bytes_as_table(tmp_path):
    assert_same_bytes_as_table(tmp_path, "epd2in9-v3", read_manual_examples()[0])


def test_manual_waveform_table_displays_image(tmp_path):
    firmware = compile_text(tmp_path, read_manual_examples()[1])
    steps = [(mode, make_noise((128, 296), "KW", seed))
             for seed, mode in enumerate(["full", "fast"])]
    trace = record_trace(tmp_path, "epd2in9-v3", steps, [f"firmware={firmware}"])
    assert "cmd 32\ndata 90 00" in trace.read_text()
    assert replay_strictly(trace, "epd2in9-v3").display.tobytes() == steps[-1][1].tobytes()


def test_script_steps_run_in_order(tmp_path):
    script = "[init]\ncommand 0x7f\ndelay 7\ncommand 0x2b 4 0x63\nwait-busy\n"
    firmware = compile_text(tmp_path, export_panel("epd2in9-v2").replace("[init]\n", script))
    trace = record_trace(tmp_path, "epd2in9-v2", [("full", make_noise((128, 296), "KW", 1))],
                         [f"firmware={firmware}"])
    assert "cmd 7f\ndelay 7\ncmd 2b\ndata 04 63\nwait\ncmd 01\n" in trace.read_text()


def test_version_1_firmware_still_loads(tmp_path):
    stored = ROOT / "tools/testing/releases/descriptions"
    for path in stored.glob("*.panel"):
        firmware = tmp_path / "stored.bin"
        firmware.write_bytes(bytes.fromhex(path.with_suffix(".hex").read_text()))
        steps = list_steps(ROWS[path.stem] | {"modes": "full"})
        traces = [record_trace(tmp_path, path.stem, steps, [f"firmware={file}"]).read_bytes()
                  for file in (firmware, compile_text(tmp_path, path.read_text()))]
        assert traces[0] == traces[1]
    assert firmware.exists()


def overwrite_bytes(data, offset, replacement):
    return data[:offset] + replacement + data[offset + len(replacement):]


def append_bytes(data, records):
    size = len(data) + len(records)
    return overwrite_bytes(data, SIZE_OFFSET, size.to_bytes(2, "little")) + records


@pytest.mark.parametrize("corrupt, cause", [
    (lambda data: b"name = epd2in9-v2\n" * 9, "not the output of 'epaper-panel compile'"),
    (lambda data: data[:20], "not the output of 'epaper-panel compile'"),
    (lambda data: data[:-1], "but its header says"),
    (lambda data: append_bytes(data, bytes(16384)), "larger than 16384 bytes"),
    (lambda data: overwrite_bytes(data, VERSION_OFFSET, b"\2"), "its format is version 2"),
    (lambda data: overwrite_bytes(data, CONTROLLER_OFFSET, b"acme,chip\n"),
     "for the controller acme,chip, but the device tree names solomon,ssd1680"),
    (lambda data: append_bytes(data, b"\0\0"), "ends within a field"),
    (lambda data: append_bytes(data, b"\0\x63\1\0"), "no field 99 in section 0"),
    (lambda data: append_bytes(data, b"\0\x13\1\0"), "ends within a script"),
    (lambda data: append_bytes(data, b"\0\x13\1\1"), "more than 256 steps"),
    (lambda data: append_bytes(data, b"\0\x13\1\0\x09\0\0\0"), "step type 9 is unknown"),
    (lambda data: append_bytes(data, b"\0\x13\1\0\0\0\x30\0"), "0x30 is forbidden"),
    (lambda data: append_bytes(data, b"\0\x13\1\0\0\0\x30\1"), "0x130 is not a byte"),
    (lambda data: append_bytes(data, b"\1\0\0\0"), "duration-ms must be from 50"),
    (lambda data: append_bytes(data, b"\0\0\xb8\0"), "width is 184"),
])
def test_invalid_firmware_is_rejected(corrupt, cause, tmp_path):
    firmware = compile_text(tmp_path, export_panel("epd2in9-v2"))
    firmware.write_bytes(corrupt(firmware.read_bytes()))
    result = run_steps("drive", "epd2in9-v2", [], [f"firmware={firmware}"], capture_output=True)
    assert (result.returncode, result.stdout) == (2, b"")
    assert cause in result.stderr.decode()

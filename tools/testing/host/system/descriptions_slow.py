# SPDX-License-Identifier: GPL-2.0-only
"""The modules load panel descriptions in a guest, and reject invalid ones with one log line."""

import re

import pytest
from descriptions import compile_text, export_panel, read_manual_examples
from guest import boot_guest
from paths import read_panel_rows
from PIL import Image

# The smallest panel of each other driver
OTHER_PANELS = list({row["driver"]: row["name"] for row in sorted(
    read_panel_rows(), key=lambda row: -int(row["width"]) * int(row["height"]))
    if row["driver"] not in ("it8951", "ssd16xx")}.values())

# spi0.0 has the built-in table, spi1.0 its exported description, and spi2.0 the manual's example.
# The descriptions of OTHER_PANELS follow.
SCRIPT = """
set -e
cd /sys/bus/spi/devices
for device in spi0.0 spi1.0 spi2.0; do
    echo 0 >$device/power/autosuspend_delay_ms
    for mode in full fast partial gray4; do
        epaperctl --device $device text --mode $mode $mode
        # The next refresh's commands depend on whether the controller is asleep.
        until grep -q suspended $device/power/runtime_status; do sleep 0.1; done
    done
done
test ! -e spi0.0/epaper/firmware
for device in spi[3-9].0; do
    test -e $device/epaper/firmware
    epaperctl --device $device show --background black /work/black.png
done
(cd spi2.0/epaper && grep . panel firmware controller native_size physical_size native_inks \
    border_inks waveforms)

driver=/sys/bus/spi/drivers/epaper-ssd16xx firmware=/lib/firmware/epaper/my-2in9.bin
echo spi2.0 >$driver/unbind
mv $firmware /tmp/valid.bin
for file in missing /work/invalid/*; do
    [ $file = missing ] || cp $file $firmware
    if echo spi2.0 2>/dev/null >$driver/bind; then exit 1; fi
done
cp /tmp/valid.bin $firmware
echo spi2.0 >$driver/bind
"""


@pytest.fixture(scope="module")
def guest_run(tmp_path_factory):
    """Returns the directory of the results, and the script's output."""
    directory = tmp_path_factory.mktemp("descriptions")
    (directory / "invalid").mkdir()
    _, example = read_manual_examples()
    valid = compile_text(directory, example).read_bytes()
    invalid_files = [valid.replace(b"\0\1\x2c\0\x38", b"\0\1\x2a\0\x38"), valid + bytes(1 << 20),
                     compile_text(directory, export_panel("epd4in2")).read_bytes()]
    for index, data in enumerate(invalid_files):
        (directory / f"invalid/{index}.bin").write_bytes(data)
    (directory / "example.panel").write_text(example)
    Image.new("1", (8, 8)).save(directory / "black.png")

    def describe_panel(name):
        (directory / f"{name}.panel").write_text(export_panel(name))
        return f"--panel={name}", "--description", directory / f"{name}.panel"

    result = boot_guest(directory / "out", "--time-scale=0.05", "--copy", directory / "invalid",
                        "--copy", directory / "black.png",
                        "--panel=epd2in9-v2", *describe_panel("epd2in9-v2"),
                        "--panel=epd2in9-v3", "--description", directory / "example.panel",
                        *(token for name in OTHER_PANELS for token in describe_panel(name)),
                        "--", "sh", "-c", SCRIPT)
    assert result.returncode == 0, result.stdout
    return directory / "out", result.stdout


def read_sent_bytes(trace):
    """Returns the bytes sent, without the measured delays and the boundaries of transfers."""
    return " ".join(re.findall(r"^(?:data |(?=cmd ))(.*)", trace.read_text(), re.MULTILINE))


def test_loaded_panel_sends_same_bytes_as_table(guest_run):
    out, _ = guest_run
    assert read_sent_bytes(out / "spi1.0/wire.trace") == read_sent_bytes(out / "wire.trace")
    assert (out / "spi1.0/glass.png").read_bytes() == (out / "glass.png").read_bytes()


def test_manual_example_runs_each_waveform(guest_run):
    out, _ = guest_run
    for mode in "full", "fast", "partial", "gray4":
        assert f"refreshes_{mode}: 1\n" in (out / "spi2.0/report").read_text()
    assert (out / "spi2.0/glass.png").read_bytes() == (out / "glass.png").read_bytes()


@pytest.mark.parametrize("bus, name", list(enumerate(OTHER_PANELS, 3)))
def test_each_driver_loads_description(guest_run, bus, name):
    image = Image.open(guest_run[0] / f"spi{bus}.0/glass.png").convert("RGB")
    assert [color for _, color in image.getcolors()] == [(0, 0, 0)], name


def test_sysfs_reports_model(guest_run):
    assert ("panel:my-2in9\nfirmware:epaper/my-2in9.bin\ncontroller:ssd1680\n"
            "native_size:128 296\nphysical_size:0 0\nnative_inks:black white\n"
            "border_inks:black white\nwaveforms:full fast partial gray4\n") in guest_run[1]


def test_each_failed_probe_logs_one_line(guest_run):
    lines = re.findall(r"spi2\.0: (.*)", (guest_run[0] / "dmesg").read_text())
    # The driver core logs every failed probe, and Debian's firmware loader every missing file.
    own_lines = [line for line in lines
                 if not re.search("failed with error|^firmware: failed to load", line)]
    assert [line.partition("panel description epaper/my-2in9.bin ")[2] for line in own_lines] == [
        "is missing",
        "is invalid: command 0x2a is forbidden: it can write OTP or flash",
        "is invalid: it is larger than 16384 bytes",
        "is invalid: it is for the controller ultrachip,uc8176, but the device tree names "
        "solomon,ssd1680",
    ]

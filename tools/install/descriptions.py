# SPDX-License-Identifier: GPL-2.0-only
"""Compiles panel descriptions, installs their firmware, and generates their overlays.

NAME.json, beside the firmware, records what is needed to generate the overlay again after an
upgrade. The user's text file is only read.
"""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import fdt
from files import SetupError, write_atomically
from overlay import DERIVED_SUFFIX, GENERIC_PREFIX
from panel_list import Row

COMPILER = Path(__file__).resolve().parents[2] / "bin/epaper-panel"
FIRMWARE_DIRECTORY = "lib/firmware/epaper"
RECORD_VERSION = 1
# A built-in panel's overlay depends on these columns, apart from its board.
OVERLAY_COLUMNS = ("driver", "busy", "selects", "max_vcom")
PROBE_TIMEOUT_S = 10


@dataclass(frozen=True)
class Description:
    name: str
    row: Row  # like a row of panels.tsv, whose "name" is that of the overlay
    firmware: bytes


def is_description_path(argument: str) -> bool:
    """Also accepts NAME.panel.txt, as editors on Windows save it."""
    return ".panel" in argument.lower()


def _run_compiler(*arguments: str | Path) -> str:
    result = subprocess.run([COMPILER, *arguments], capture_output=True, errors="replace")
    if result.returncode:
        raise SetupError(result.stderr.strip() or f"{COMPILER} failed ({result.returncode})")
    return result.stdout


def compile_file(path: str, panels: dict[str, Row]) -> Description:
    """A description with the name of one of the built-in `panels` keeps that board's wiring."""
    info = dict(line.split("=", 1) for line in _run_compiler("info", "--", path).splitlines())
    with tempfile.TemporaryDirectory() as directory:
        _run_compiler("compile", "-o", Path(directory, "firmware"), "--", path)
        firmware = Path(directory, "firmware").read_bytes()

    name = info["name"]
    is_derived = all(panels.get(name, {}).get(column) == info[column] for column in OVERLAY_COLUMNS)
    return Description(name, info | {
        "name": name + DERIVED_SUFFIX if is_derived else GENERIC_PREFIX + name,
        "chip": info["controller"],
        "compatible": f"custom,{name} {info['compatible']}",
        "description": f"The described panel {name}",
        "file": f"{name}.panel",
    }, firmware)


def list_installed(root: Path) -> list[Path]:
    return sorted(root.glob(f"{FIRMWARE_DIRECTORY}/*.json"))


def read_installed(root: Path) -> dict[str, Description]:
    """Returns the descriptions that epaper-setup has installed, by name."""
    installed = {}
    for path in list_installed(root):
        try:
            record = json.loads(path.read_bytes())
            if record["version"] != RECORD_VERSION:
                raise ValueError(f"version {record['version']} is not supported")
            firmware_path = path.with_suffix(".bin")
            firmware = firmware_path.read_bytes() if firmware_path.exists() else b""
            installed[path.stem] = Description(path.stem, record["row"], firmware)
        except (ValueError, KeyError, TypeError) as error:
            raise SetupError(f"{path} cannot be read ({error}). Delete it, and run "
                             f"'sudo epaper-setup {path.stem}.panel' again.") from None
    return installed


def install_firmware(description: Description, root: Path) -> bool:
    """Returns False if the firmware file is unchanged."""
    path = root / FIRMWARE_DIRECTORY / f"{description.name}.bin"
    for directory in path.parents[1], path.parent:
        if not directory.is_dir():
            directory.mkdir(parents=True)
            directory.chmod(0o755)
    record = json.dumps({"version": RECORD_VERSION, "row": description.row}, indent=1)
    write_atomically(path.with_suffix(".json"), f"{record}\n".encode())
    has_changed = write_atomically(path, description.firmware)
    print(f"{path} {'now' if has_changed else 'already'} has the description")
    return has_changed


def remove_firmware(root: Path) -> None:
    """Keeps the files that epaper-setup has not installed."""
    directory = root / FIRMWARE_DIRECTORY
    for record in list_installed(root):
        record.with_suffix(".bin").unlink(missing_ok=True)
        record.unlink()
    if directory.is_dir() and not any(directory.iterdir()):
        directory.rmdir()


def _pack_compatible(row: Row) -> bytes:
    return b"".join(map(fdt.pack_string, row["compatible"].split()))


def generate_overlay(row: Row, data_directory: Path) -> bytes:
    """Sets the compatible, as no overlay parameter can set a list of strings."""
    template = data_directory / (
        f"templates/generic-{row['busy']}-{row['selects']}.dtbo"
        if row["name"].startswith(GENERIC_PREFIX)
        else f"overlays/epaper-{row['name'].removesuffix(DERIVED_SUFFIX)}.dtbo")
    tree = fdt.parse_dtb(template.read_bytes())
    tree.find_node("fragment@4/__overlay__/epaper@0").properties["compatible"] = \
        _pack_compatible(row)
    return fdt.build_dtb(tree)


def find_devices(row: Row, root: Path) -> list[Path]:
    """Returns the sysfs directories of the SPI devices that use `row`, with any vendor prefix."""
    return [path.parents[1]
            for path in sorted(root.glob("sys/bus/spi/devices/*/of_node/compatible"))
            if path.read_bytes().partition(b",")[2] == _pack_compatible(row).partition(b",")[2]]


def _rebind_device(device: Path) -> None:
    if (device / "driver").exists():
        (device / "driver/unbind").write_text(device.name)
    (device / "subsystem/drivers_probe").write_text(device.name)
    deadline = time.monotonic() + PROBE_TIMEOUT_S
    while not (device / "epaper/state").exists():
        if time.monotonic() > deadline:
            raise SetupError(f"{device.name} did not start with this description. "
                             "'sudo epaperctl doctor' gives the cause.")
        time.sleep(0.05)


def reload_devices(row: Row, has_changed: bool, root: Path) -> bool:
    """Makes the driver read the firmware again. Returns False if no device uses it yet."""
    devices = find_devices(row, root)
    for device in devices:
        if (device / "driver").resolve().name == "spidev":
            print(f"{device.name} is released, and gets it at 'sudo epaperctl reclaim'.")
        elif has_changed or not (device / "driver").exists():
            _rebind_device(device)
            if (root / "run/udev/control").exists():
                # udev restores the saved settings and the permissions.
                subprocess.run(["udevadm", "settle"])
            print(f"{device.name} has restarted with it. Try 'epaperctl test'.")
    return bool(devices)

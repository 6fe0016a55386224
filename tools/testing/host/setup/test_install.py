# SPDX-License-Identifier: GPL-2.0-only
"""make install and make uninstall, with DESTDIR in a temporary directory."""

import os
import shutil
import subprocess
import sys

import pytest

from boot_partition import (ADDED, CONFIG, run_make, snapshot_files, write_board, write_config,
                            write_overlayroot)
from inky_records import WITH_EEPROM, create_eeprom_record, write_eeprom
from paths import ROOT, read_panel_rows
from previews import build_epaperctl


@pytest.fixture(scope="module")
def installed_root(tmp_path_factory):
    # Build under the lock shared with other suites, so that "make install" only copies.
    build_epaperctl()
    root = tmp_path_factory.mktemp("a root")
    write_config(root)
    write_eeprom(root, create_eeprom_record(4, 212, 104, 1))
    result = run_make("install", root, "PANEL=inky", env=WITH_EEPROM)
    shutil.rmtree(root / "dev")
    assert result.returncode == 0, result.stderr
    return root


def test_install_creates_expected_files(installed_root):
    boot = installed_root / "boot/firmware"
    assert (boot / "config.txt").read_bytes() == \
        CONFIG + ADDED.replace(b"epd2in13-v4", b"inky-phat-black")
    assert (boot / "config.txt.epaper-backup").read_bytes() == CONFIG
    assert {p.stem for p in boot.glob("overlays/*")} == {f"epaper-{p['name']}"
                                                         for p in read_panel_rows()}

    version = subprocess.check_output([installed_root / "usr/local/bin/epaperctl", "-V"], text=True)
    source = installed_root / f"usr/src/epaper-{version.split()[1]}"
    modules = subprocess.check_output(["bash", "-c", '. ./dkms.conf; echo ${BUILT_MODULE_NAME[*]}'],
                                      cwd=source, text=True)
    assert set(modules.split()) == {"epaper", "chipone_icnt86",
                                    *(f"epaper-{p['driver']}" for p in read_panel_rows())}
    assert (source / "drivers/input/touchscreen/chipone_icnt86.c").exists()

    for name in "lib/udev/rules.d/72-epaper.rules", "lib/systemd/system/epaper-park.service":
        assert "/usr/local/bin/epaperctl" in (installed_root / "usr/local" / name).read_text()
    at_boot = installed_root.glob("**/systemd/system/*.wants/*")
    assert [unit.name for unit in at_boot if unit.exists()] == ["epaper-park.service"]


def test_command_is_in_cron_path(installed_root):
    result = subprocess.run(["/bin/sh", "-c", "epaperctl -V"], capture_output=True, text=True,
                            env={"PATH": f"{installed_root}/usr/bin:{installed_root}/bin",
                                 "LD_LIBRARY_PATH": installed_root / "usr/local/lib"})
    assert result.stdout.startswith("epaperctl "), result.stderr


def test_install_is_idempotent(installed_root):
    before = snapshot_files(installed_root)
    assert run_make("install", installed_root, "PANEL=inky-phat-black").returncode == 0
    assert [name
            for name, state in snapshot_files(installed_root).items()
            if before.get(name) != state] == []


def test_uninstall_removes_only_installed_files(installed_root, tmp_path):
    root = shutil.copytree(installed_root, tmp_path / "root", symlinks=True)
    (root / "usr/local/bin/other").touch()
    (root / "var/lib/epaper").mkdir(parents=True)
    (root / "var/lib/epaper/spi0.0.png").touch()
    for _ in range(2):
        assert run_make("uninstall", root).returncode == 0
        assert sorted(map(str, snapshot_files(root))) == [
            "boot", "boot/firmware", "boot/firmware/config.txt", "boot/firmware/overlays",
            "usr", "usr/local", "usr/local/bin", "usr/local/bin/other", "var", "var/lib"]
        assert (root / "boot/firmware/config.txt").read_bytes() == CONFIG


def test_description_survives_reinstall_and_text_file_survives_uninstall(installed_root, tmp_path):
    root = shutil.copytree(installed_root, tmp_path / "root", symlinks=True)
    path = root / "my file.panel"
    path.write_bytes(subprocess.check_output([root / "usr/local/bin/epaper-panel", "export",
                                              "epd2in9-v2"]))
    for variables in [f"PANEL={path}", "PARAMS=mirror"], []:
        result = run_make("install", root, *variables)
        assert result.returncode == 0, result.stderr
        assert "epaper-epd2in9-v2-custom,mirror" in (root / "boot/firmware/config.txt").read_text()
        assert (root / "lib/firmware/epaper/epd2in9-v2.bin").exists()
    assert run_make("uninstall", root).returncode == 0
    assert {file for file in root.rglob("*") if file.is_file()} == \
        {path, root / "boot/firmware/config.txt", root / "boot/firmware/config.txt.epaper-backup"}


@pytest.mark.parametrize("variables, message", [
    (["PANEL=none.panel"], "none.panel"),
    (["PANEL=epd2in13-v5"], "epd2in13-v4"),
    (["PANEL=epd7in"], "epd7in5-v2"),
    (["PANEL=epd12in48"], "known, but not supported"),
    (["PANEL=7.5 B V3", "PARAMS=rotate=45"], "0, 90, 180 or 270"),
    (["PANEL=kindle"], "panels.tsv lists them"),
    (["PANEL=epd2in9", "PARAMS=rotation=90"], "Did you mean rotate"),
    (["PANEL=epd2in9", "PARAMS=rotate=45"], "0, 90, 180 or 270"),
    (["PANEL=epd2in9", "PARAMS=vcom=1500"], "uc8159"),
])
def test_invalid_arguments_abort_install_before_changes(tmp_path, variables, message):
    result = run_make("install", tmp_path, *variables)
    assert result.returncode and message in result.stderr
    assert snapshot_files(tmp_path) == {}


def test_install_rejects_spi_3wire_on_pi_5(tmp_path):
    write_board(tmp_path, "bcm2712")
    before = snapshot_files(tmp_path)
    result = run_make("install", tmp_path, "PANEL=epd2in9", "PARAMS=spi-3wire")
    assert result.returncode and "Pi 5" in result.stderr
    assert snapshot_files(tmp_path) == before


def test_install_rejects_volatile_root(tmp_path):
    write_overlayroot(tmp_path)
    before = snapshot_files(tmp_path)
    result = run_make("install", tmp_path, "PANEL=epd2in9")
    assert result.returncode and "overlayroot" in result.stderr and "raspi-config" in result.stderr
    assert snapshot_files(tmp_path) == before


def run_dkms_function(root, expression, running, kernels, **tools):
    """`kernels` maps each release to whether it has headers. `tools` are mock shell commands."""
    for release, has_headers in kernels.items():
        (root / "lib/modules" / release / "build").mkdir(parents=True)
        if has_headers:
            (root / "lib/modules" / release / "build/Makefile").touch()
    for name, script in tools.items():
        (root / name).write_text(f"#!/bin/sh\n{script}\n")
        (root / name).chmod(0o755)
    return subprocess.run(
        [sys.executable, "-Bc", f"import dkms, files; files.run_main(lambda: dkms.{expression})"],
        cwd=ROOT / "tools/install", capture_output=True, text=True,
        env=dict(PATH=f"{root}:{os.defpath}", DESTDIR=root, KERNEL=running))


def format_pi_release(flavour, version="6.12.34"):
    return f"{version}+rpt-rpi-{flavour}"


@pytest.mark.parametrize("chip, other_flavours, can_boot_32_bits", [
    ("bcm2711", ["v6", "v7", "v7l"], True),
    ("bcm2711", ["v6", "v7"], False),
    ("bcm2712", ["v6", "v7", "v7l"], False),
    ("bcm2837", ["v6", "v7"], True),
], ids=["pi-4-bookworm", "pi-4-trixie", "pi-5", "pi-3"])
def test_32_bit_system_on_64_bit_kernel_reports_remedy(tmp_path, chip, other_flavours,
                                                       can_boot_32_bits):
    write_board(tmp_path, chip)
    kernels = {format_pi_release("v8"): False} | {format_pi_release(flavour): True
                                                  for flavour in other_flavours}
    result = run_dkms_function(tmp_path, "check_kernel()", format_pi_release("v8"), kernels,
                               dpkg="echo armhf")
    assert result.returncode and "64-bit Raspberry Pi OS" in result.stderr
    assert ("arm_64bit=0" in result.stderr) == can_boot_32_bits
    assert "upgrade" not in result.stderr


@pytest.mark.parametrize("running, system, message", [
    (format_pi_release("v8"), "arm64", ""),
    (format_pi_release("v7l"), "armhf", ""),
    ("5.15.84-v7l+", "armhf", "need Linux 6.1 or later"),
])
def test_kernel_check_rejects_only_old_versions(tmp_path, running, system, message):
    result = run_dkms_function(tmp_path, "check_kernel()", running, {running: False},
                               dpkg=f"echo {system}")
    assert bool(result.returncode) == bool(message) and message in result.stderr


def test_builds_modules_for_every_kernel_with_headers(tmp_path):
    running, broken = format_pi_release("v8"), format_pi_release("2712", "6.1.0")
    built = [running, broken, format_pi_release("2712"), format_pi_release("v8", "6.6.51")]
    kernels = dict.fromkeys([*built, "5.15.84-v8+"], True) | {format_pi_release("v8-rt"): False}
    result = run_dkms_function(tmp_path, "build_modules(dkms.Path('epaper-1'))", running, kernels,
                               dkms=f'echo "$*" >&2; [ "$4" != {broken} ]')
    assert result.stderr.splitlines() == [f"install epaper/1 -k {kernel}" for kernel in built]
    assert result.returncode == 0 and f"-k {broken}' failed" in result.stdout


def test_installed_library_and_python_package_load(installed_root, tmp_path):
    prefix = installed_root / "usr/local"
    (tmp_path / "root").symlink_to(installed_root)
    subprocess.run(["make", "-sC", ROOT / "examples", f"O={tmp_path}", tmp_path / "progress"],
                   env=dict(os.environ, PKG_CONFIG_PATH=prefix / "lib/pkgconfig",
                            PKG_CONFIG_SYSROOT_DIR=tmp_path / "root"), check=True)
    result = subprocess.run([tmp_path / "progress", "spi99.0"], capture_output=True, text=True,
                            env={"LD_LIBRARY_PATH": prefix / "lib"})
    assert result.returncode == 4 and "no panel" in result.stderr

    script = "import epd2in9, epaperctl; print(epd2in9.EPD_HEIGHT, epaperctl.__file__)"
    output = subprocess.check_output(["/usr/bin/python3", "-c", script], cwd=tmp_path, text=True,
                                     env={"PYTHONPATH": prefix / "share/epaper/compat"})
    site_directory = prefix / "lib/python{}.{}/dist-packages".format(*sys.version_info)
    assert output == f"296 {site_directory}/epaperctl/__init__.py\n"

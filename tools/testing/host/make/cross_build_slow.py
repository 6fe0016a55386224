# SPDX-License-Identifier: GPL-2.0-only
"""A packager's build for arm64, with no package manager, and a boot of the staged tree."""

import subprocess
import sys

from PIL import Image

from build_tree import BuildTree
from paths import ROOT, read_panel_rows
from previews import PANEL, create_blocks_image

sys.path.insert(0, str(ROOT / "tools/vm"))

from harness import kernel, modules  # noqa: E402
from harness.rootfs import Root  # noqa: E402

KERNEL = kernel.DEFAULT
EM_AARCH64 = 183


def get_elf_machine(path):
    with path.open("rb") as file:
        header = file.read(20)
    return int.from_bytes(header[18:], "little") if header.startswith(b"\x7fELF") else None


def test_staged_cross_build_boots_and_shows_image(tmp_path):
    KERNEL.arch.install_compiler()
    sysroot, triplet = Root(KERNEL.arch).get_tree(), KERNEL.arch.triplet
    staged = tmp_path / "staged"
    tree = BuildTree(tmp_path)
    tree.environment |= dict(
        ARCH="arm64", CROSS_COMPILE=f"{triplet}-", KERNEL_SRC=str(KERNEL.get_headers()),
        CPPFLAGS="-D_FORTIFY_SOURCE=2", CFLAGS=f"--sysroot={sysroot} -O2 -flto",
        LDFLAGS="-Wl,-z,now", PKG_CONFIG_SYSROOT_DIR=str(sysroot),
        PKG_CONFIG_LIBDIR=f"{sysroot}/usr/lib/{triplet}/pkgconfig:{sysroot}/usr/share/pkgconfig")
    tree.run_make("modules", "overlays", "epaperctl", "epaper-panel", *modules.NO_DEBUG_INFO)
    # Debian's headers require a signature, and have no key.
    output = tree.run_make("modules_install", "install", f"INSTALL_MOD_PATH={staged}",
                           f"DESTDIR={staged}", "PREFIX=/usr", "CONFIG_MODULE_SIG_ALL=")
    assert "  CC " not in output

    machines = {path.name.removesuffix(".xz"): get_elf_machine(path)
                for path in staged.rglob("*") if path.is_file()}
    assert {f"epaper-{panel['name']}.dtbo" for panel in read_panel_rows()} <= machines.keys()
    assert {f"epaper-{panel['driver']}.ko" for panel in read_panel_rows()} <= machines.keys()
    assert machines["epaperctl"] == machines["libepaper.so.1"] == EM_AARCH64
    assert machines["epaper-worker"] == machines["epaper-panel"] == EM_AARCH64
    assert {*machines.values()} == {None, EM_AARCH64}

    image = create_blocks_image()
    image.save(tmp_path / "picture.png")
    # The command draws first, and then the shared library does, through Python.
    subprocess.run([ROOT / "tools/vm/run", "--panel", PANEL, "--installed", staged, "--copy",
                    tmp_path / "picture.png", "--time-scale", "0.05", "--out", tmp_path / "out",
                    "--", "sh", "-ec", "epaperctl test; "
                    """python3 -c 'import epaperctl; epaperctl.Panel().show("picture.png")'"""],
                   check=True)
    assert Image.open(tmp_path / "out/glass.png").convert("RGB").tobytes() == image.tobytes()

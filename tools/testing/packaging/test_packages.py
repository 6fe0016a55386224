# SPDX-License-Identifier: GPL-2.0-only
""""make install" and the packages in a scratch Debian, each followed by a boot of the guest.

The scratch system has the host's architecture, and arm64 as a foreign one, so dpkg, the
maintainer scripts and DKMS run natively with a cross compiler.
"""

import platform
import shutil
import subprocess

import pytest
from PIL import Image

from scratch import PACKAGE_NAMES, ROOT, ScratchSystem, needs_root
from harness import arch, host, kernel

KERNEL = kernel.DEFAULT
PANEL, SIZE = "epd2in13b-v4", (122, 250)
RELEASE, RELEASE_COMMIT = "0.3.0", "2d8e8ca"
PACKAGES = ["binutils-multiarch", "build-essential", "crossbuild-essential-arm64", "debhelper",
            "device-tree-compiler", "dh-dkms", "dh-python", "dkms", "fakeroot", "libelf1",
            "lintian", "pahole", "pkgconf", "pkgconf:arm64", "python3", "udev",
            *(f"{name}:arm64" for name in host.read_list(ROOT / "tools/install/libraries.list"))]

pytestmark = needs_root


@pytest.fixture
def system(tmp_path):
    system = ScratchSystem(tmp_path,
                           platform.freedesktop_os_release()["VERSION_CODENAME"],
                           [arch.get_native_arch(), "arm64"], PACKAGES)
    system.environment |= dict(ARCH="arm64", CROSS_COMPILE="aarch64-linux-gnu-",
                               KERNEL=KERNEL.get_release())
    # The headers refer to each other by their absolute paths on the host.
    headers = KERNEL.get_headers().parents[2]
    shutil.copytree(headers, system.root / headers.relative_to("/"), symlinks=True)
    system.add_kernel(KERNEL.get_release(), KERNEL.get_headers())
    yield system
    shutil.rmtree(system.root)


def create_initramfs(system):
    """Includes the driver, as Plymouth's hook does while a panel is in use."""
    hook = system.root / "etc/initramfs-tools/hooks/display"
    system.run("apt-get update; apt-get install -y --no-install-recommends initramfs-tools")
    hook.write_text('#!/bin/sh\n[ "$1" != prereqs ] || exit 0\n'
                    ". /usr/share/initramfs-tools/hook-functions\n"
                    "manual_add_modules epaper-ssd16xx\n")
    hook.chmod(0o755)
    system.run("""echo MODULES=list >/etc/initramfs-tools/conf.d/small
                  touch /boot/vmlinuz-$KERNEL; update-initramfs -c -k $KERNEL""")


def initramfs_loads_driver(system):
    """Resolves the panel's modalias with the initramfs's modprobe configuration, as udev does."""
    return "epaper-ssd16xx.ko" in system.run(
        f"""cd $(mktemp -d); unmkinitramfs /boot/initrd.img-$KERNEL .
            modprobe -d . -C etc/modprobe.d -S $KERNEL --show-depends -b spi:{PANEL} || true""")


def assert_guest_shows_image(system, directory):
    """Boots with only the installed files of the project, and draws as a member of video."""
    assert system.config.read_text().endswith(f"[all]\ndtoverlay=epaper-{PANEL}\n")
    assert "installed" in system.run("dkms status epaper")
    (directory / "installed").mkdir()
    host.run_command("cp", "-a", "--parents",
                     *(f for f in system.list_installed_files() if not f.startswith("var")),
                     directory / "installed", cwd=system.root)

    image = Image.new("RGB", SIZE, "white")
    image.paste("black", (3, 5, 60, 100))
    image.paste("red", (40, 150, 122, 170))
    image.save(directory / "picture.png")
    host.run_command(
        host.VM / "run", "--panel", PANEL, "--installed", directory / "installed", "--copy",
        directory / "picture.png", "--time-scale", "0.05", "--out", directory / "out", "--",
        "setpriv", "--reuid=65534", "--regid=65534", "--groups=44", "sh", "-ec",
        "epaperctl doctor; epaperctl test -d /dev/epaper/*-card; "
        f"epaper-panel export {PANEL} | epaper-panel info /proc/self/fd/0; "
        """python3 -c 'import epaperctl; epaperctl.Panel().show("picture.png")'""")
    assert Image.open(directory / "out/glass.png").convert("RGB").tobytes() == image.tobytes()


def test_packages_install_show_image_and_purge(system, tmp_path):
    system.run("tools/install/build-deb --host-arch arm64; dpkg -i build/*.deb")
    system.run(f"epaper-setup {PANEL}")
    assert_guest_shows_image(system, tmp_path)
    system.run(f"dpkg --purge {PACKAGE_NAMES}")
    system.assert_uninstalled()


def test_package_upgrade_preserves_configuration(system, tmp_path):
    if subprocess.run(["git", "-C", ROOT, "cat-file", "-e", RELEASE_COMMIT]).returncode:
        pytest.skip("the clone lacks that release")
    host.run_command("git", "clone", ROOT, system.root / "old")
    host.run_command("git", "-C", system.root / "old", "checkout", RELEASE_COMMIT)
    system.run(f"""cd /old; dpkg-buildpackage --build=binary --no-sign --host-arch arm64
                   rm /*-dbgsym_*.deb; dpkg -i /*.deb; rm /*epaper*
                   epaper-setup {PANEL}
                   cp /src/tools/testing/releases/0.1.0/epaper.conf /etc""")
    stored = {path: path.read_bytes() for path in (system.config, system.root / "etc/epaper.conf")}

    # Without the hook the driver is loadable, until the upgrade rebuilds the initramfs.
    system.run("rm /usr/share/initramfs-tools/hooks/epaper")
    create_initramfs(system)
    assert initramfs_loads_driver(system)

    # The new drivers must also reach a kernel that is not the newest.
    system.add_kernel("6.6.0-other", KERNEL.get_headers())
    system.run("tools/install/build-deb --host-arch arm64; dpkg -i build/*.deb")
    assert {path: path.read_bytes() for path in stored} == stored
    assert not initramfs_loads_driver(system)
    status = system.run("dkms status epaper")
    assert status.count(": installed") == 2 and RELEASE not in status, status
    system.run(f"test ! -e /usr/src/epaper-{RELEASE}")
    system.run("""cd /usr/share/epaper/overlays
                  for overlay in *.dtbo; do cmp $overlay /boot/firmware/overlays/$overlay; done""")
    assert_guest_shows_image(system, tmp_path)
    system.run(f"dpkg --purge {PACKAGE_NAMES}")
    system.assert_uninstalled()


def test_clone_installs_shows_image_and_uninstalls(system, tmp_path):
    install = ("CC=aarch64-linux-gnu-gcc PKG_CONFIG=aarch64-linux-gnu-pkgconf "
               f"make install PANEL={PANEL}")
    system.run(install)
    assert_guest_shows_image(system, tmp_path)

    before = system.list_installed_files()
    system.run(install)
    assert system.list_installed_files() == before

    # Simulate the upgrade of an installation that has no initramfs hook.
    system.run("""rm /usr/share/initramfs-tools/hooks/epaper
                  sed -i /hooks.epaper/d /usr/local/share/epaper/manifest""")
    create_initramfs(system)
    assert initramfs_loads_driver(system)
    system.run(install)
    assert not initramfs_loads_driver(system)
    system.run("make uninstall")
    system.assert_uninstalled()

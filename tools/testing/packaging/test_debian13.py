# SPDX-License-Identifier: GPL-2.0-only
""""make install" and the packages on a minimal Debian 13, where apt installs all dependencies."""

import re
import shutil

import pytest

from scratch import PACKAGE_NAMES, ScratchSystem, needs_root
from harness import arch

PANEL = "epd2in13-v4"

pytestmark = needs_root


@pytest.fixture
def system(tmp_path):
    system = ScratchSystem(tmp_path, "trixie", [arch.get_native_arch()], ["make"])
    names = system.run("apt-get -qq update; apt-cache pkgnames linux-headers- | sort -V")
    releases = re.findall(rf"^linux-headers-([\d.]+\+[\w+]+-{arch.get_native_arch()})$", names,
                          re.M)
    system.environment["KERNEL"] = releases[-1]
    yield system
    shutil.rmtree(system.root)


def assert_installed(system, kernels):
    assert system.config.read_text().endswith(f"[all]\ndtoverlay=epaper-{PANEL}\n")
    assert system.config.with_name("overlays").joinpath(f"epaper-{PANEL}.dtbo").exists()
    for release in kernels:
        assert f"spi:{PANEL}\n" in system.run(f"modinfo -k {release} -F alias epaper-ssd16xx")
    system.run(f"""cd /tmp; epaperctl test --panel {PANEL} --preview card.png
                   epaperctl show card.png --panel {PANEL} --preview again.png
                   cmp card.png again.png; python3 -Bc 'import epaperctl'
                   epaper-panel export {PANEL} >my.panel; epaper-panel info my.panel""")


def test_clone_installs_for_every_kernel_and_uninstalls(system):
    running, other = system.environment["KERNEL"], "6.6.0-other"
    # The link is dangling until the installer has installed the headers.
    (system.root / "usr/lib/modules" / other).mkdir(parents=True)
    (system.root / "usr/lib/modules" / other / "build").symlink_to(f"../{running}/build")
    (system.root / "usr/lib/modules" / other / "modules.dep").touch()
    system.run(f"make install PANEL={PANEL}")
    assert_installed(system, [running, other])
    system.run("make uninstall")
    system.assert_uninstalled()


def test_32_bit_system_on_64_bit_kernel_is_rejected_before_apt_runs(system):
    output = system.run("""tools/dev/need python3; cd /usr/local/bin
                         printf '#!/bin/sh\\necho armhf\\n' >dpkg
                         printf '#!/bin/sh\\ntouch /apt-ran\\n' >apt-get; chmod +x *
                         ! KERNEL=6.12.34+rpt-rpi-v8 make -C /src install""")
    assert "install the 64-bit Raspberry Pi OS" in output
    assert not (system.root / "apt-ran").exists()
    system.assert_uninstalled()


def test_packages_build_install_and_purge(system):
    running = system.environment["KERNEL"]
    system.run(f"""make deb; apt-get install -y --no-install-recommends linux-headers-{running} \\
                       ./build/*.deb; epaper-setup {PANEL}""")
    assert_installed(system, [running])
    system.run(f"dpkg --purge {PACKAGE_NAMES}")
    system.assert_uninstalled()


def test_install_deps_suffices_for_native_and_cross_builds(system):
    system.environment["CFLAGS"] = "-O0"
    output = system.run("! make epaperctl")
    assert "make install-deps" in output and "  INSTALL" not in output
    system.run(f"""make -j2 install-deps epaperctl overlays
                   build/epaperctl/epaperctl text --device virtual:{PANEL}:panel.png Hello
                   make KDIR=/lib/modules/$KERNEL/build check-kernel""")
    assert (system.root / "src/panel.png").exists()

    output = system.run("""dpkg --add-architecture armhf; export CROSS_COMPILE=arm-linux-gnueabihf-
                           make -j2 install-deps epaperctl; readelf -h build/epaperctl/epaperctl""")
    assert re.search(r"Machine: +ARM$", output, re.M), output[-2000:]

# SPDX-License-Identifier: GPL-2.0-only
"""The renderer, compiled for the Pi Zero's ARMv6 without SIMD, gives the host's pixels."""

import io
import os
import subprocess
import sys

import pytest
from PIL import Image

from paths import BUILD, ROOT
from previews import (WHITE, count_different_pixels, create_noise_image, create_photo_image,
                      draw_text, encode_image, install_packages, render_for_inks)

sys.path.insert(0, str(ROOT / "tools/vm"))

from harness.arch import ARMHF  # noqa: E402
from harness.rootfs import Root  # noqa: E402

SIZE = 157, 93


@pytest.fixture(scope="module")
def client_command():
    ARMHF.install_compiler()
    install_packages("qemu-user")
    sysroot, directory = Root(ARMHF).get_tree(), BUILD / "armv6"
    search_path = f"{sysroot}/usr/lib/{ARMHF.triplet}/pkgconfig:{sysroot}/usr/share/pkgconfig"
    subprocess.run(["make", "-C", ROOT / "tools/testing/host/pictures", f"O={directory}",
                    f"CROSS_COMPILE={ARMHF.triplet}-",
                    f"CFLAGS=--sysroot={sysroot} -O2 -marm -march=armv6+fp -Werror",
                    directory / "render_client"], check=True,
                   env=dict(os.environ, PKG_CONFIG_SYSROOT_DIR=str(sysroot),
                            PKG_CONFIG_LIBDIR=search_path))
    # Debian's C library needs ARMv7, so the emulated CPU cannot be an ARM1176.
    return ["qemu-arm", "-L", sysroot, directory / "render_client"]


def assert_equals_host(client_command, image, inks, *options):
    result = subprocess.run([*client_command, *map(str, SIZE), inks, "pure", *options],
                            input=encode_image(image), stdout=subprocess.PIPE, check=True)
    assert count_different_pixels(Image.open(io.BytesIO(result.stdout)),
                                  render_for_inks(image, SIZE, inks, *options)) == 0


@pytest.mark.parametrize("dither", ["auto", "diffusion", "atkinson", "ordered", "none"])
@pytest.mark.parametrize("inks", ["KW", "KWR", "KWRY", "KWRYGB", "KWRYGBO", "KWS"])
@pytest.mark.parametrize("size", [SIZE, (371, 200)])
def test_photo_and_text_equal_host(client_command, size, inks, dither):
    image = create_photo_image(size)
    image.paste("#e8eaed", (0, 0, 100, 50))
    draw_text(image, (4, 10), "21.5 °C", "#1a73e8", 22)
    assert_equals_host(client_command, image, inks, "dither", dither)


@pytest.mark.parametrize("rotation", ["0", "90"])
def test_one_bit_image_equals_host(client_command, rotation):
    image = create_noise_image((131, 75), [(0, 0, 0), WHITE]).convert("1")
    assert_equals_host(client_command, image, "KW", "fit", "none", "rotate", rotation)

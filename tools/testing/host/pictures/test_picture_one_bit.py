# SPDX-License-Identifier: GPL-2.0-only
"""One-bit files stay packed, and give the same pixels as their 8-bit equivalents."""

import pytest
from PIL import Image, ImageOps

from previews import (BLACK, RED, WHITE, count_different_pixels, create_noise_image, encode_image,
                      render_for_inks, run_render_client)

SIZE = 43, 21
IMAGE = create_noise_image(SIZE, [BLACK, WHITE]).convert("1")


def create_palette_image(*colours):
    """Index 1 is where IMAGE is black."""
    image = ImageOps.invert(IMAGE.convert("L")).point(lambda value: value // 255)
    image.putpalette([value for colour in colours for value in colour])
    return image


FILES = {
    **{kind: encode_image(IMAGE, kind) for kind in ("PNG", "PPM", "BMP", "TIFF")},
    "palette": encode_image(create_palette_image(WHITE, BLACK), bits=1),
    "fax": encode_image(IMAGE, "TIFF", compression="group4"),
}


@pytest.mark.parametrize("name", FILES)
def test_file_stays_one_bit(name):
    result = run_render_client(FILES[name], SIZE, "KWR", kind="bits")
    assert (result.returncode, result.stdout) == (0, IMAGE.tobytes())


@pytest.mark.parametrize("size, options", [
    ((59, 30), "fit none"), ((50, 30), "fit none invert yes"), ((27, 9), "fit none"),
    ((30, 9), "fit none rotate 180"), ((21, 43), ""), ((30, 50), "fit none rotate 90"),
    ((1, 43), "fit none rotate 270"), ((64, 40), ""), (SIZE, "contrast 0.5")])
@pytest.mark.parametrize("name", ["PNG", "PPM", "BMP"])
def test_placement_equals_that_of_grey_file(name, size, options):
    actual, expected = (render_for_inks(source, size, "KW", *options.split())
                        for source in (FILES[name], IMAGE.convert("L")))
    assert count_different_pixels(actual, expected) == 0


def test_one_bit_palette_keeps_other_colours():
    image = create_palette_image(RED, BLACK)
    assert count_different_pixels(render_for_inks(encode_image(image, bits=1), SIZE, "KWR"),
                                  image) == 0


def test_one_bit_palette_keeps_transparency():
    data = encode_image(create_palette_image(WHITE, BLACK), bits=1, transparency=0)
    actual = render_for_inks(data, SIZE, "KWR", background=Image.new("RGB", SIZE, RED))
    assert count_different_pixels(actual, create_palette_image(RED, BLACK)) == 0

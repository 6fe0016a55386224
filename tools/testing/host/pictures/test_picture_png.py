# SPDX-License-Identifier: GPL-2.0-only
"""The filters and the chunks of 8-bit PNG files, which are decoded without libpng."""

import io
import random
import struct
import zlib

import pytest
from PIL import Image

from previews import count_different_pixels, encode_image, get_error_message, render_for_inks

# The widest rows need more than one call of inflate().
WIDTH, HEIGHT = 301, 120
CHANNEL_COUNTS = {0: 1, 4: 2, 2: 3, 6: 4}


def build_chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def build_png(colour_type=2, filters=(0, 1, 2, 3, 4), row_count=HEIGHT, chunk_size=5000):
    """Returns a file whose filtered bytes are random."""
    generator = random.Random(colour_type)
    data = zlib.compress(b"".join(
        bytes([generator.choice(filters)])
        + generator.randbytes(WIDTH * CHANNEL_COUNTS[colour_type])
        for _ in range(row_count)), 1)
    return b"".join([
        b"\x89PNG\r\n\x1a\n",
        build_chunk(b"IHDR", struct.pack(">IIBB3x", WIDTH, HEIGHT, 8, colour_type)),
        *(build_chunk(b"IDAT", data[start:start + chunk_size]) + build_chunk(b"IDAT", b"")
          for start in range(0, len(data), chunk_size)),
        build_chunk(b"tEXt", b"Comment\0after the image"), build_chunk(b"IEND", b"")])


@pytest.mark.parametrize("colour_type, chunk_size", [(0, 1), (4, 5000), (2, 10 ** 6), (6, 16384)])
def test_all_filters_decode_as_in_pillow(colour_type, chunk_size):
    data = build_png(colour_type, chunk_size=chunk_size)
    # Error diffusion spreads any difference in a sample.
    actual, expected = (render_for_inks(source, (WIDTH, HEIGHT), "KWS", "dither", "diffusion")
                        for source in (data, encode_image(Image.open(io.BytesIO(data)), "TIFF")))
    assert count_different_pixels(actual, expected) == 0


def test_surplus_rows_are_ignored():
    actual, expected = (render_for_inks(build_png(row_count=count), (WIDTH, HEIGHT), "KW")
                        for count in (HEIGHT + 50, HEIGHT))
    assert count_different_pixels(actual, expected) == 0


def flip_bit(data, index):
    return data[:index] + bytes([data[index] ^ 1]) + data[index + 1:]


@pytest.mark.parametrize("data, reason", [
    (build_png(filters=(4, 5)), "bad adaptive filter value"),
    (build_png(row_count=HEIGHT - 1), "Not enough image data"),
    (flip_bit(build_png(), 2000), "IDAT: CRC error"),
    (build_png()[:20000], "unexpected end of file"),
    (build_png()[:-1], "unexpected end of file"),
], ids=["filter", "short", "crc", "truncated", "no-end"])
def test_damage_is_reported(tmp_path, data, reason):
    assert reason in get_error_message(tmp_path, data)

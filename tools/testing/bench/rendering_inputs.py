# SPDX-License-Identifier: GPL-2.0-only
"""The input files of the rendering benchmark: photos and dashboards at several sizes."""

import math
import random
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, ImageOps

from pictures import BACKGROUNDS, FONT, WORK_DIRECTORY

Size = tuple[int, int]


@dataclass(frozen=True)
class InputSet:
    photo: Path
    jpeg_quality: int
    png_mode: str       # of the dashboard; browsers save screenshots in both RGB and RGBA
    page_colour: str
    card_colour: str
    text_colour: str
    column_count: int


# Both sets were chosen before any measurement, and the renderer was profiled only on the first.
INPUT_SETS = {
    "tuning": InputSet(BACKGROUNDS / "Dragonfly_by_Bolly.jpg", 92, "RGB",
                       "#ffffff", "#e8eaed", "#202124", 3),
    "held-out": InputSet(BACKGROUNDS / "sunset_by_Aitzol_Berasategi.jpg", 85, "RGBA",
                         "#111217", "#22252b", "#d8d9da", 4),
}
ACCENT_COLOURS = "#1a73e8", "#d93025", "#188038", "#f9ab00"
ROW_COUNT = 2


def draw_card(inputs: InputSet, size: Size, index: int) -> Image.Image:
    """Return a card with a title, a large number, three lines of small text and a chart."""
    width, height = size
    unit, generator = height / 24, random.Random(index)
    accent = ACCENT_COLOURS[index % len(ACCENT_COLOURS)]
    card = Image.new("RGB", size, inputs.page_colour)
    draw = ImageDraw.Draw(card)
    draw.rounded_rectangle((unit / 2, unit / 2, width - unit / 2, height - unit / 2), int(unit),
                           inputs.card_colour)
    lines = [(1.2, 1.8, f"Living room {index + 1}"), (3.4, 4, f"{generator.uniform(0, 40):.1f} °C"),
             *((8.4 + 1.8 * i, 1.3, f"Humidity {generator.randrange(99)} %, wind 12 km/h")
               for i in range(3))]
    for top, font_size, text in lines:
        draw.text((1.5 * unit, top * unit), text, accent if font_size > 2 else inputs.text_colour,
                  ImageFont.truetype(FONT, max(round(font_size * unit), 7)))

    # Pillow does not anti-alias lines, so the chart is drawn at twice its size.
    chart = Image.new("RGB", (2 * int(width - 3 * unit), 2 * int(8 * unit)), inputs.card_colour)
    points = [(chart.width * i / 40,
               chart.height * (0.5 + 0.3 * math.sin(i / 5 + index) + generator.uniform(-0.1, 0.1)))
              for i in range(41)]
    ImageDraw.Draw(chart).line(points, accent, max(round(unit / 2), 2))
    card.paste(chart.reduce(2), (int(1.5 * unit), int(14.5 * unit)))
    return card


def draw_dashboard(inputs: InputSet, size: Size) -> Image.Image:
    image = Image.new("RGB", size, inputs.page_colour)
    card_size = size[0] // inputs.column_count, size[1] // ROW_COUNT
    for index in range(inputs.column_count * ROW_COUNT):
        row, column = divmod(index, inputs.column_count)
        image.paste(draw_card(inputs, card_size, index),
                    (column * card_size[0], row * card_size[1]))
    return image


def create_input(set_name: str, content: str, size: Size, suffix: str) -> Path:
    """Return the path of a "photo" or a "dashboard", which is created on first use."""
    inputs = INPUT_SETS[set_name]
    path = WORK_DIRECTORY / f"{set_name}-{content}-{size[0]}x{size[1]}.{suffix}"
    if not path.exists():
        if content == "photo":
            image = ImageOps.fit(Image.open(inputs.photo), size)
        else:
            image = draw_dashboard(inputs, size).convert(
                inputs.png_mode if suffix == "png" else "RGB")
        temporary_path = path.with_stem("temporary")
        image.save(temporary_path, quality=inputs.jpeg_quality, icc_profile=None)
        temporary_path.rename(path)
    return path

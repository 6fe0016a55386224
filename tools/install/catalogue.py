#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""Derives the search keywords of each product from panels.tsv and products.tsv.

Run as "catalogue.py PANELS.TSV", it prints them as the table for tools/epaperctl/search.c.
"""

import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import panel_list
from panel_list import Row

INKS = {"K": "black", "W": "white", "R": "red", "Y": "yellow", "G": "green", "B": "blue",
        "O": "orange"}
# The terms that shops use for each set of inks
INK_KEYWORDS = {
    "KW": "mono monochrome bw blackandwhite 2colour",
    "KWS": "grey gray greys grays greyscale grayscale 16grey 16gray 16greys 16grays",
    "KWR": "colour 3colour threecolour tricolour bwr",
    "KWY": "colour 3colour threecolour tricolour bwy",
    "KWRY": "colour 4colour fourcolour quadcolour bwry",
    "KWRYGB": "colour 6colour sixcolour fullcolour spectra spectra6 e6",
    "KWRYGBO": "colour 7colour sevencolour fullcolour acep gallery palette",
}
# Terms that distinguish no panels
STOP_WORDS = frozenset('''" in inch inches hat module epaper eink epd paper ink display screen panel
    raw driver board spi interface resolution pixels for with and or raspberry pi rpi zero zero2w
    pi3 pi4 pi4b pi5 rev2.1 rev2.2 rev2.3'''.split())
# Waveshare's "2.13inch e-Paper HAT" is a different product from its "2.13inch e-Paper HAT (B)".
NO_LETTER = "(no-letter)"
# These product lines are sold in colour only.
COLOUR_PRODUCT_LINES = {"impression", "photopainter"}
CONTROLLER = re.compile(r"\b(?:SSD|UC|IL|EK|JD)\d+[A-Z]?\b")
# The other names of the controllers in the column "chip"
CONTROLLER_ALIASES = {
    "ek79651": "jd79651", "il0376": "il0376f", "il91874": "ek79652", "ssd1608": "il3820 il3829",
    "uc8151": "il0373", "uc8159": "il0371", "uc8176": "il0398", "uc8179": "gd7965",
}
PART_NUMBER = re.compile(r"\b[A-Z][A-Z-]+\d[A-Z\d-]+")

# Maps each letter, version or colour of a product to keywords, of which a query must contain one.
Qualifiers = dict[str, set[str]]


@dataclass(frozen=True)
class Product:
    title: str
    panel: str  # empty if it is not supported
    keywords: frozenset[str]
    qualifiers: Qualifiers
    is_alias: bool = False  # whether it comes from products.tsv
    parameters: str = ""
    likely: bool = False
    note: str = ""

    @property
    def command(self) -> str:
        return f"sudo epaper-setup {self.panel} {self.parameters}".strip()


def _split_tokens(text: str) -> list[str]:
    """Splits text into sequences of letters, numbers and inch signs."""
    return re.findall(r'[a-z]+|\d+(?:\.\d+)?|"', text.lower(), re.ASCII)


def _get_title_keywords(title: str) -> set[str]:
    """Omits bare integers, as in "variant 6", which would match a size."""
    words = {"".join(_split_tokens(word)) for word in title.split()
             if not re.fullmatch(r"\d\d?,?", word)}
    return words | {*re.findall(r"([\d.]+) inch", title)}


def _get_ink_words(inks: str) -> set[str]:
    return {word.replace("colour", spelling) for word in INK_KEYWORDS[inks].split()
            for spelling in ("colour", "color", "colours", "colors")}


def _get_colour_keywords(title: str, inks: str) -> set[str]:
    """Returns the keywords that identify exactly these inks, unlike "colour" or "tricolour"."""
    keywords = _get_ink_words(inks).difference(
        *(_get_ink_words(other) for other in INK_KEYWORDS if other != inks))
    keywords |= {"KWR": {"red"}, "KWY": {"yellow"}, "KWRY": {"four"},
                 "KWRYGBO": {"orange"}}.get(inks, set())
    title_words = _get_title_keywords(title)
    return keywords if keywords & title_words else keywords | COLOUR_PRODUCT_LINES & title_words


def _parse_qualifiers(title: str, inks: str, is_alias: bool) -> Qualifiers:
    letters = re.findall(r"\([A-Z]\)", title)
    controllers = CONTROLLER.findall(title)
    qualifiers = {label: _get_title_keywords(label)
                  for label in [*letters, *re.findall(r"\b(?:V\d|HD)\b", title), *controllers]}
    if inks not in ("KW", "KWS"):
        # The letter of a Waveshare colour panel stands for its inks, so either specifies both.
        label = letters[0] if letters else "/".join(INKS[ink] for ink in inks)
        qualifiers.setdefault(label, set()).update(_get_colour_keywords(title, inks))

    # A part number implies all of the above, and nothing else distinguishes such aliases.
    part_numbers = [word for word in PART_NUMBER.findall(title) if word not in controllers]
    if part_numbers and is_alias:
        qualifiers = {" or ".join(part_numbers): set()}
    part_keywords = _get_title_keywords(" ".join(part_numbers))
    return {label: keywords | part_keywords for label, keywords in qualifiers.items()}


def _get_controller_keywords(row: Row) -> set[str]:
    """Omits the aliases if the title names a controller, as that distinguishes two products."""
    is_named = CONTROLLER.search(row["description"])
    aliases = "" if is_named else CONTROLLER_ALIASES.get(row["chip"], "")
    return {row["driver"], row["chip"], *aliases.split()}


def _get_panel_keywords(row: Row) -> set[str]:
    """Returns the keywords for size, inks, modes and controller, which aliases inherit."""
    inches, width, height = float(row["inches"]), row["width"], row["height"]
    # The multiplication sign is not a token, so "800×480" becomes "800480".
    return {str(inches), f"{inches:g}", str(inches).replace(".", "in"),
            *_get_ink_words(row["inks"]), *_get_controller_keywords(row),
            *row["modes"].replace("?", "").split(","),
            *(INKS[ink] for ink in row["inks"] if ink in INKS),
            *(separator.join(pair) for pair in ((width, height), (height, width))
              for separator in ("x", ""))}


def _get_version_keywords(row: Row) -> set[str]:
    if not row["name"].startswith("epd"):
        return set()
    return {*re.findall(r"-(v\d)", row["name"])} or {"v1"}


def _create_product(row: Row, panels: dict[str, Row]) -> Product:
    title = row["description"]
    # Split off the variant letter, so that "epd5in83b" also finds epd5in83bc.
    name = re.sub(r"^(epd\d+in\d+)(?:(bc)|[a-z])?", r"\1-\2", row["name"])
    words = _get_title_keywords(title) | _get_panel_keywords(row) | _get_version_keywords(row)
    words |= {*name.split("-")} - {""}
    if row["vendor"] == "waveshare" and "(" not in title:
        words.add(NO_LETTER)
    qualifiers = _parse_qualifiers(title, row["inks"], False)
    # A controller that only this panel has implies its letter and colour.
    if [other["chip"] for other in panels.values()].count(row["chip"]) == 1:
        for keywords in qualifiers.values():
            keywords |= _get_controller_keywords(row) - {row["driver"]} | {row["chip"]}
    return Product(title, row["name"], frozenset(words), qualifiers)


def _create_aliases(row: Row, panels: dict[str, Row]) -> Iterator[Product]:
    row = {column: "" if value == "-" else value for column, value in row.items()}
    words = _get_title_keywords(row["product"]) | {*row["words"].lower().split()}
    for name in row["panels"].split() or [""]:
        inherited = _get_panel_keywords(panels[name]) if name else set()
        if name and "waveshare" in words and not any(re.fullmatch(r"v\d", w) for w in words):
            inherited |= _get_version_keywords(panels[name])
        qualifiers = _parse_qualifiers(row["product"], panels[name]["inks"], True) if name else {}
        yield Product(row["product"], name, frozenset(words | inherited), qualifiers, True,
                      row["parameters"], row["match"] == "likely", row["note"])


def load_products(table: Path) -> list[Product]:
    """Returns the products of panels.tsv, followed by those of the adjacent products.tsv."""
    panels = panel_list.read_panels(table)
    return [*(_create_product(row, panels) for row in panels.values()),
            *(alias for row in panel_list.read_rows(table.with_name("products.tsv"))
              for alias in _create_aliases(row, panels))]


def _generate_c_table(table: Path) -> Iterator[str]:
    yield f"#define STOP_WORDS {json.dumps(' '.join(sorted(STOP_WORDS)))}"
    products = load_products(table)
    yield f"#define PRODUCT_COUNT {len(products)}"
    yield f"#define MAX_QUALIFIERS_USED {max(len(p.qualifiers) for p in products)}"
    # A page fault also maps the adjacent pages, so keep rarely read data out of .rodata.
    yield '[[gnu::section(".rodata1")]] static const char product_fields[] ='
    for p in products:
        fields = [p.title, p.panel, p.command, p.note, " ".join(sorted(p.keywords)),
                  "alias" * p.is_alias, "likely" * p.likely]
        for label, words in p.qualifiers.items():
            fields += label, " ".join(sorted(words))
        yield "\t" + " ".join(f'{json.dumps(field)} "\\0"' for field in [*fields, ""])
    yield ";"


if __name__ == "__main__":
    print(*_generate_c_table(Path(sys.argv[1])), sep="\n")

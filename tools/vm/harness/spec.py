# SPDX-License-Identifier: GPL-2.0-only
"""A panel to emulate, written like a dtoverlay line: epd2in7b,fbdev,rotate=90.

Beside the overlay's parameters, an item can be:
  fault:NAME[=N]    a fault that is injected at boot
  behaviour:NAME    a variation between working panels
  bus:LABEL         panels with the same label share a board; give one cs=1 and other pins
  wire:LINE=PIN     wire reset, dc, busy or power to another pin than the overlay's, or any
                    but reset to "none"
  set:PROPERTY=N    change a property of the panel's node
  drop:PROPERTY     remove one
  overlay:none      leave the overlay out, so that spidev keeps the bus
  overlay:FILE      apply this overlay instead of the panel's own
"""

import difflib
from dataclasses import dataclass

from . import host, overlay, panel_list
from .description import Description

KINDS = ("", "fault", "behaviour", "bus", "wire", "set", "drop", "overlay")
ABSENT = -1
PINS = range(28)
WAVESHARE_HAT = {"reset": 17, "dc": 25, "busy": 24, "power": 18}
INKY = {"reset": 27, "dc": 22, "busy": 17, "power": ABSENT}
IT8951_HAT = {"reset": 17, "dc": ABSENT, "busy": 24, "power": ABSENT}
BOARDS = {"inky": INKY, "bonnet": INKY, "thinkink": INKY, "it8951": IT8951_HAT}
TWO_SELECTS = {"epd10in85": (8, 7), "epd10in85g": (8, 7), "epd13in3e": (8, 7),
               "inky-impression-13in3-spectra": (26, 16),
               "inky-impression-13in3-spectra-ac": (26, 16)}
PRESETS = {"inky": INKY, "bonnet": INKY, "no_dc": {"dc": ABSENT}, "no_power": {"power": ABSENT}}


def read_panel_names() -> list[str]:
    return [*panel_list.read_panels(host.ROOT / "panels.tsv")]


@dataclass(frozen=True)
class Spec:
    text: str
    harsh: bool = False
    description: Description | None = None

    def __post_init__(self) -> None:
        if self.name not in read_panel_names():
            near = difflib.get_close_matches(self.name, read_panel_names(), n=5)
            hint = f"did you mean {', '.join(near)}?" if near else "panels.tsv lists them"
            raise host.HarnessError(f"unknown panel '{self.name}'; {hint}")
        for item in self.text.split(",")[1:]:
            if item.split() != [item] or item.rpartition(":")[0] not in KINDS:
                raise host.HarnessError(f"{self.name}: invalid item '{item}'")

    @property
    def name(self) -> str:
        return self.text.split(",")[0].strip().lower().replace("_", "-").removeprefix("epaper-")

    def get_items(self, kind: str) -> list[str]:
        parts = (item.rpartition(":") for item in self.text.split(",")[1:])
        return [body for prefix, _, body in parts if prefix == kind]

    def get_settings(self, kind: str = "") -> list[tuple[str, str]]:
        """Return the (name, value) pairs of kind, by default the overlay's parameters."""
        parts = (item.partition("=") for item in self.get_items(kind))
        return [(name, value if equals else "true") for name, equals, value in parts]

    @property
    def chip_select(self) -> int:
        value = dict(self.get_settings()).get("cs", "0")
        if value not in ("0", "1"):
            raise host.HarnessError(f"{self.name}: cs={value} is neither 0 nor 1")
        return int(value)

    @property
    def controller(self) -> str:
        """The label of its SPI controller on a Raspberry Pi."""
        return "spi1" if "spi1" in dict(self.get_settings()) else "spi0"

    @property
    def has_touch(self) -> bool:
        return bool(overlay.parse_number(dict(self.get_settings()).get("touch", "0")))

    def get_chip_selects(self) -> tuple[int, int]:
        """Return the GPIOs of the first and second chip select."""
        first = 16 if self.controller == "spi1" else 8 - self.chip_select
        return TWO_SELECTS.get(self.name, (first, ABSENT))

    def get_behaviours(self) -> list[str]:
        """Return the emulator's behaviours, with busy-unwired if the driver cannot read BUSY."""
        overlay_pins = self._resolve_pins(self.get_settings())
        is_busy_unwired = (self.get_wiring()["busy"] != overlay_pins["busy"]
                           or overlay.parse_number(dict(self.get_settings()).get("no_busy", "0"))
                           or "busy-gpios" in self.get_items("drop"))
        return (["harsh"] * self.harsh + self.get_items("behaviour")
                + (["busy-unwired"] if is_busy_unwired else []))

    def get_wiring(self) -> dict[str, int]:
        """Return the documented GPIOs, independently of the overlay, so that it is tested too."""
        return self._resolve_pins(self.get_settings() + self.get_settings("wire"))

    def _resolve_pins(self, settings: list[tuple[str, str]]) -> dict[str, int]:
        pins = dict(BOARDS.get(self.name.split("-")[0], WAVESHARE_HAT))
        for name, value in settings:
            if name in PRESETS and overlay.parse_number(value):
                pins.update(PRESETS[name])
            elif name in ("dc", "busy", "power") and value == "none":
                pins[name] = ABSENT
            elif name in pins:
                pins[name] = overlay.parse_number(value)
                if pins[name] not in PINS:
                    raise host.HarnessError(f"{self.name}: {name}={value} is not a pin (0 to 27)")
        return pins

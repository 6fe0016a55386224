# SPDX-License-Identifier: GPL-2.0-only
"""A panel's overlay and its parameters, validated before they are written to config.txt."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import panel_list
import vcom
from files import SetupError

FLAG = r"|on|off|yes|no|true|false|0|1", "no value, 'on' or 'off'"
PIN = r"1?\d|2[0-7]", "a GPIO number from 0 to 27"

# The UC8159 divides 200 Hz by 7 * N / M, with both from 1 to 7.
FRAME_RATES = sorted({round(200 * m / (7 * n)) for m in range(1, 8) for n in range(1, 8)})
INKS = {"white": "W", "black": "K", "red": "R", "yellow": "Y", "green": "G", "blue": "B",
        "orange": "O"}
WAVESHARE_PINS = {"reset": 17, "dc": 25, "busy": 24, "power": 18}
INKY_PINS = {"reset": 27, "dc": 22, "busy": 17}
BUS_PINS = {"SPI data": 10, "SPI clock": 11}
I2C_PINS = {"I2C data": 2, "I2C clock": 3}
PRESETS = ("inky", "bonnet")
ADAFRUIT_PREFIXES = ("bonnet-", "thinkink-")
INKY_WIRING_PREFIXES = ("inky-", *ADAFRUIT_PREFIXES)
# The overlay of a described panel is generic, or derived from that of the same built-in name.
GENERIC_PREFIX, DERIVED_SUFFIX = "custom-", "-custom"

# The pattern and description of each parameter's values. The firmware silently ignores errors.
PARAMETERS = {
    **dict.fromkeys(["reset", "dc", "busy", "power"], PIN),
    **dict.fromkeys(["no_dc", "no_busy", "no_power", "keys", "spi-3wire", "fbdev", "dark_console",
                     "mirror", "gray4", "no_busy_check", "old_glass", "gray_fix", "led",
                     "touch", "fast", "partial", "otp_waveform"], FLAG),
    # The firmware applies a preset's pins regardless of the value.
    **dict.fromkeys(PRESETS, (r"|on|yes|true|1", "no value; omit it to keep the usual pins")),
    "spi1": (r"|on|yes|true|1", "no value; omit it to stay on SPI0"),
    "speed": (r"[1-9]\d{0,8}", "a frequency in Hz, such as 2000000"),
    "vcom": ("|".join(map(str, range(100, 4001, 50))), "100 to 4000 millivolts, in steps of 50"),
    "frame_rate": ("|".join(map(str, FRAME_RATES)), f"one of {' '.join(map(str, FRAME_RATES))}"),
    "cs": (r"0|1", "0 or 1"),
    "rotate": (r"0|90|180|270", "0, 90, 180 or 270"),
    "border": ("|".join(INKS), "the name of an ink, such as black"),
}
MIN_SOLOMON_VCOM = 200
REQUIRED_CHIP = {"frame_rate": "uc8159", "gray_fix": "uc8179"}
IT8951_PARAMETERS = ["reset", "busy", "cs", "speed", "fbdev", "dark_console", "mirror", "rotate",
                     "vcom"]
# The pattern of panel names that support the parameter, and its description
REQUIRED_BOARD = {
    "otp_waveform": (r"epd2in7b|thinkink-2in7-il91874-red", "the red panels with an IL91874"),
    "keys": (r"(?!inky-).*|inky-impression-.*", "a board with buttons"),
    "touch": (r"epd2in13-v[234]|epd2in9-v2",
              "the panels of the touch HATs: epd2in13-v2, -v3 and -v4, and epd2in9-v2"),
    "led": (r"inky-impression-.*-spectra.*", "an Inky Impression with a Spectra panel"),
}


def is_enabled(value: str) -> bool:
    return value not in ("off", "no", "n", "false", "0")


@dataclass(frozen=True)
class Overlay:
    panel: str
    parameters: tuple[str, ...]

    @property
    def panel_name(self) -> str:
        """The name that the driver reports."""
        if self.panel.startswith(GENERIC_PREFIX):
            return self.panel.removeprefix(GENERIC_PREFIX)
        return self.panel.removesuffix(DERIVED_SUFFIX)

    @property
    def values(self) -> dict[str, str]:
        return {name: value for name, _, value in (p.partition("=") for p in self.parameters)}

    def has_flag(self, flag: str) -> bool:
        return is_enabled(self.values.get(flag, "off"))

    @property
    def chip_select(self) -> str:
        return self.values.get("cs", "0")

    @property
    def device(self) -> str:
        return f"spi{self.has_flag('spi1'):d}.{self.chip_select}"

    @property
    def pins(self) -> dict[str, int]:
        """The GPIO of each line, as epaper.dtso assigns it. Later parameters take precedence."""
        pins, absent = dict(WAVESHARE_PINS), set()
        if self.panel.startswith("it8951-"):
            absent = {"dc", "power"}
        for parameter in ("inky",) * self.panel.startswith(INKY_WIRING_PREFIXES) + self.parameters:
            name, _, value = parameter.partition("=")
            if name in PRESETS:
                pins |= INKY_PINS
                absent.add("power")
            elif name in ("no_dc", "no_busy", "no_power"):
                (absent.add if is_enabled(value) else absent.discard)(name.removeprefix("no_"))
            elif name in pins and value.isdecimal():
                pins[name] = int(value)
                absent -= {name} & {"power"}

        if self.panel.startswith("inky-impression-13in3"):
            pins |= {"left chip select": 26, "right chip select": 16}
        if self.has_flag("keys"):
            last_keys = (13, 19) if not self.panel.startswith("inky-impression-") else (
                25 if "-13in3" in self.panel else 16, 24)
            keys = (5, 6) if self.panel.startswith(ADAFRUIT_PREFIXES) else (5, 6, *last_keys)
            pins |= {f"key {number}": pin for number, pin in enumerate(keys, 1)}
        if self.has_flag("led"):
            pins["LED"] = 13
        if self.has_flag("touch"):
            pins |= {"touch reset": 22, "touch interrupt": 27}
        if self.has_flag("spi1"):
            pins |= {"SPI1 chip select": 16, "SPI1 data": 20, "SPI1 clock": 21}
        return {line: pin for line, pin in pins.items() if line not in absent}


def normalize_panel_name(name: str) -> str:
    """Normalizes Waveshare's epd2in13_V4 and the overlay's epaper-epd2in13-v4 to epd2in13-v4."""
    return name.strip().lower().replace("_", "-").removeprefix("epaper-")


def split_parameters(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\s,]+", text))


def _format_list(items: Iterable[str], conjunction: str) -> str:
    *others, final = items
    return f"{', '.join(others)} {conjunction} {final}" if others else final


def create_lookup_error(kind: str, name: str, names: list[str], listing: str) -> SetupError:
    similar = [other for other in names if other.startswith(name)]
    similar += [near for near in difflib.get_close_matches(name, names, 5) if near not in similar]
    hint = f"Did you mean {_format_list(similar, 'or')}?" if similar else listing
    return SetupError(f"there is no {kind} called '{name}'. {hint}")


def validate_parameter(parameter: str, row: dict[str, str]) -> str:
    name, _, value = parameter.partition("=")
    if name not in PARAMETERS:
        raise create_lookup_error("parameter", name, [*PARAMETERS],
                                  f"The parameters are {_format_list(PARAMETERS, 'and')}.")
    if row["driver"] == "it8951":
        if name not in IT8951_PARAMETERS:
            raise SetupError(f"{row['name']} has no parameter {name}. "
                             f"It takes {_format_list(IT8951_PARAMETERS, 'and')}.")
        if name == "vcom":
            return f"vcom={vcom.parse_voltage(value)}"

    if REQUIRED_CHIP.get(name, row["chip"]) != row["chip"]:
        raise SetupError(f"{name} is only for panels whose controller is a {REQUIRED_CHIP[name]}.")
    if name == "vcom" and row["max_vcom"] == "0":
        raise SetupError(f"{row['name']} has no vcom. It is only for panels whose controller is a "
                         "uc8159, uc8175, il91874, ek79651, ssd1680 or it8951.")
    pattern, description = PARAMETERS[name]
    if not re.fullmatch(pattern, value, re.ASCII):
        raise SetupError(f"{name} cannot be '{value}'. It takes {description}.")
    if name == "vcom" and row["driver"] == "ssd16xx" and int(value) < MIN_SOLOMON_VCOM:
        raise SetupError(f"vcom cannot be '{value}'. {row['name']} takes at least "
                         f"{MIN_SOLOMON_VCOM}.")
    if name == "vcom" and int(value) > int(row["max_vcom"]):
        raise SetupError(f"vcom cannot be '{value}'. {row['name']} takes up to {row['max_vcom']}.")
    board = row["name"].removesuffix(DERIVED_SUFFIX)
    if name in REQUIRED_BOARD and not re.fullmatch(REQUIRED_BOARD[name][0], board):
        raise SetupError(f"{name} is only for {REQUIRED_BOARD[name][1]}.")
    if name in ("cs", "spi1") and row["selects"] != "1":
        raise SetupError(f"{row['name']} uses both chip selects, and so has no {name}.")
    if name == "border":
        inks = "W" if "fixed-border" in row["quirks"] else row["inks"]
        if INKS[value] not in inks:
            choices = _format_list((ink for ink, code in INKS.items() if code in inks), "or")
            raise SetupError(f"the border of {row['name']} cannot be {value}. It can be {choices}.")
    return parameter


def check_wiring(overlay: Overlay, row: dict[str, str]) -> None:
    """Checks the wiring constraints that are independent of the host board."""
    if overlay.has_flag("no_dc") and "needs-dc" in row["quirks"]:
        raise SetupError(f"{row['name']} needs its D/C line, and so cannot take no_dc.")
    if overlay.has_flag("no_dc") and overlay.has_flag("spi-3wire"):
        raise SetupError("spi-3wire needs the D/C line, and so cannot be used with no_dc.")


def check_combination(overlay: Overlay, row: dict[str, str]) -> None:
    check_wiring(overlay, row)
    if overlay.has_flag("spi1") and ("cs" in overlay.values or overlay.has_flag("spi-3wire")):
        raise SetupError("spi1 has one chip select and cannot read over the data line, "
                         "and so cannot be used with cs or spi-3wire.")

    names = [parameter.partition("=")[0] for parameter in overlay.parameters]
    for index, preset in enumerate(names):
        if preset in PRESETS and (overridden := WAVESHARE_PINS.keys() & names[:index]):
            raise SetupError(f"{preset} sets all the pins, so put it before {min(overridden)}.")

    line_by_pin: dict[int, str] = {}
    i2c_pins = I2C_PINS if overlay.has_flag("touch") else {}
    for line, pin in (BUS_PINS | i2c_pins | overlay.pins).items():
        if line_by_pin.setdefault(pin, line) != line:
            raise SetupError(f"GPIO {pin} cannot be both the {line_by_pin[pin]} line and "
                             f"the {line} line.")


def create_overlay(row: dict[str, str], parameters: str) -> Overlay:
    overlay = Overlay(row["name"], tuple(validate_parameter(parameter, row)
                                         for parameter in split_parameters(parameters)))
    check_combination(overlay, row)
    return overlay


def parse_overlay(panel: str, parameters: str, table: Path) -> Overlay:
    rows, name = panel_list.read_panels(table), normalize_panel_name(panel)
    if name not in rows:
        raise create_lookup_error("panel", name, [*rows], f"The file {table} lists them.")
    return create_overlay(rows[name], parameters)

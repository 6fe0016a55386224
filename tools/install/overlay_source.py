# SPDX-License-Identifier: GPL-2.0-only
"""Generates a panel's overlay source for a board other than a Raspberry Pi."""

import re
import shlex
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import fdt
from files import SetupError
from overlay import Overlay, check_wiring, validate_parameter
from panel_list import Row

LABEL_PATTERN = r"[A-Za-z_]\w*"
LINES = ("reset", "dc", "busy", "power", "cs", "cs2")
ACTIVE_HIGH, ACTIVE_LOW = 0, 1
PIN_SYNTAX_HINT = ("Write a pin as PH2 (Allwinner), as GPIO3_A1 (Rockchip), or as the label "
                   "of its GPIO controller and its number there, such as main_gpio1:12.")

# The property that each parameter sets, as in epaper.dtso
FLAG_PROPERTIES = {"fbdev": "linux,fbdev", "dark_console": "linux,dark-console",
                   "mirror": "flip-horizontal", "spi-3wire": "spi-3wire",
                   "gray4": "allow-unconfirmed-gray4", "no_busy_check": "skip-busy-check",
                   "old_glass": "full-waveform-only", "gray_fix": "floating-end-voltage",
                   "otp_waveform": "use-otp-waveform",
                   "fast": "allow-unconfirmed-fast", "partial": "allow-unconfirmed-partial"}
VALUE_PROPERTIES = {"rotate": "rotation = <{}>", "border": 'border-ink = "{}"',
                    "vcom": "vcom-millivolt = <{}>", "frame_rate": "frame-rate-hz = <{}>"}
OTHER_PARAMETERS = ("speed", "no_dc", "no_busy", "no_power")

LOAD_INSTRUCTIONS = """\
Save this as epaper.dts. On Armbian, load it with

    sudo armbian-add-overlay epaper.dts

and reboot. On another system, compile it with

    dtc -@ -O dtb -o epaper.dtbo epaper.dts

and have the boot loader apply epaper.dtbo. Then run 'epaperctl doctor'."""


@dataclass(frozen=True)
class Pin:
    controller: str
    cells: tuple[int, ...]

    def format_specifier(self, flags: int) -> str:
        return f"<&{self.controller} {' '.join(map(str, self.cells))} {flags}>"


def _parse_pin(line: str, text: str) -> Pin:
    if match := re.fullmatch(r"P([A-N])([0-2]?\d|3[01])", text.upper(), re.ASCII):
        # Allwinner's ports from L on belong to a second controller.
        controller, first = ("r_pio", "L") if match[1] >= "L" else ("pio", "A")
        return Pin(controller, (ord(match[1]) - ord(first), int(match[2])))
    if match := re.fullmatch(r"GPIO(\d)_([A-D])([0-7])", text.upper(), re.ASCII):
        return Pin(f"gpio{match[1]}", (8 * "ABCD".index(match[2]) + int(match[3]),))
    if re.fullmatch(LABEL_PATTERN + r"(:\d{1,4}){1,2}", text, re.ASCII):
        controller, *cells = text.split(":")
        return Pin(controller, tuple(map(int, cells)))
    raise SetupError(f"{line} cannot be '{text}'. {PIN_SYNTAX_HINT}")


class OverlaySource:
    """The overlay for one panel. `bus` and `groups` are labels in the board's device tree."""

    def __init__(self, row: Row, parameters: list[str], bus: str, groups: list[str]) -> None:
        for label in bus, *groups:
            if not re.fullmatch(LABEL_PATTERN, label, re.ASCII):
                raise SetupError(f"'{label}' cannot be a label in a device tree. A bus has a label "
                                 "such as spi1, and a group of pins one such as spi1_pins.")
        self.row, self.bus, self.groups = row, bus, groups
        self.command = shlex.join(["epaper-setup", row.get("file", row["name"]), "--bus", bus,
                                   *["--bus-pins", ",".join(groups)] * bool(groups), *parameters])
        self.pins: dict[str, Pin] = {}
        self.chip_select = 0
        settings = []
        for parameter in parameters:
            name, _, value = parameter.partition("=")
            if name == "cs" and re.fullmatch("[0-9]", value):
                self.chip_select = int(value)
            elif name in LINES:
                self.pins[name] = _parse_pin(name, value)
            else:
                settings.append(validate_parameter(parameter, row))
                if name not in (*FLAG_PROPERTIES, *VALUE_PROPERTIES, *OTHER_PARAMETERS):
                    raise SetupError(f"{name} selects pins of a Raspberry Pi, so it cannot be "
                                     "used with --bus.")
        self.settings = Overlay(row["name"], tuple(settings))
        check_wiring(self.settings, row)
        self._check_pins()

    def _check_pins(self) -> None:
        panel, has_two_selects = self.row["name"], self.row["selects"] == "2"
        required = {"reset", "dc", "busy", *("cs", "cs2") * has_two_selects}
        absent = {line for line in LINES if self.settings.has_flag(f"no_{line}")}
        absent |= {"dc"} if self.row["driver"] == "it8951" else set()
        absent |= set() if has_two_selects else {"cs2"}

        if missing := [line for line in LINES if line in required - absent - self.pins.keys()]:
            raise SetupError(f"{panel} also needs {' '.join(f'{line}=PIN' for line in missing)}. "
                             + PIN_SYNTAX_HINT)
        if unused := absent & self.pins.keys():
            raise SetupError(f"with these parameters {panel} has no {min(unused)} line, so omit "
                             "that pin.")
        if self.chip_select and "cs" in self.pins:
            raise SetupError("specify cs once, either as a number or as a pin.")
        line_by_pin: dict[Pin, str] = {}
        for line, pin in self.pins.items():
            if line_by_pin.setdefault(pin, line) != line:
                raise SetupError(f"one pin cannot be both the {line_by_pin[pin]} line and "
                                 f"the {line} line.")

    def _iter_panel_properties(self) -> Iterator[str]:
        row, values, is_it8951 = self.row, self.settings.values, self.row["driver"] == "it8951"
        compatibles = row["compatible"].split() if "compatible" in row else [
            f"{row['vendor']},{name}" for name in (row["name"], row["like"]) if name != "-"]
        yield "compatible = " + ", ".join(f'"{compatible}"' for compatible in compatibles)
        yield "reg = <0>, <1>" if "cs2" in self.pins else f"reg = <{self.chip_select}>"
        yield f"spi-max-frequency = <{values.get('speed', 12000000 if is_it8951 else 8000000)}>"

        busy = ACTIVE_HIGH if row["busy"] == "high" else ACTIVE_LOW
        for line, flags in ("reset", ACTIVE_LOW), ("dc", ACTIVE_HIGH), ("busy", busy):
            if line in self.pins:
                yield f"{line}-gpios = {self.pins[line].format_specifier(flags)}"
        if "power" in self.pins:
            yield f"power-supply = <&epaper_supply_{self.bus}_{self.chip_select}>"

        yield from (name for flag, name in FLAG_PROPERTIES.items() if self.settings.has_flag(flag))
        templates = VALUE_PROPERTIES | ({"vcom": 'vcom-label = "{}"'} if is_it8951 else {})
        yield from (templates[name].format(values[name]) for name in templates if name in values)

    def _iter_bus_properties(self) -> Iterator[str]:
        yield from ("#address-cells = <1>", "#size-cells = <0>")
        if self.groups:
            yield 'pinctrl-names = "default"'
            yield "pinctrl-0 = " + ", ".join(f"<&{group}>" for group in self.groups)
        if selects := [self.pins[line] for line in ("cs", "cs2") if line in self.pins]:
            yield "cs-gpios = " + ", ".join(pin.format_specifier(ACTIVE_LOW) for pin in selects)
        yield 'status = "okay"'

    def _iter_supply_properties(self) -> Iterator[str]:
        yield 'compatible = "regulator-fixed"'
        yield f'regulator-name = "epaper-{self.bus}.{self.chip_select}"'
        yield f"gpio = {self.pins['power'].format_specifier(ACTIVE_HIGH)}"
        yield "enable-active-high"

    def generate_text(self) -> str:
        """Returns source without preprocessor directives, as armbian-add-overlay runs no cpp."""
        def format_node(name: str, properties: Iterator[str], child: str = "") -> str:
            body = filter(None, ("".join(f"{line};\n" for line in properties), child))
            return f"{name} {{\n" + textwrap.indent("\n".join(body), "\t") + "};\n"

        comment = (f"{self.row['description']}. This was written by\n\n    {self.command}\n\n"
                   f"{LOAD_INSTRUCTIONS}\n\nThe last number of a GPIO is 1 if it is active low.")
        parts = ["".join(f"// {line}".rstrip() + "\n" for line in comment.splitlines()),
                 "/dts-v1/;\n/plugin/;\n"]
        if "power" in self.pins:
            name = f"epaper_supply_{self.bus}_{self.chip_select}"
            supply = format_node(f"{name}: {name.replace('_', '-')}",
                                 self._iter_supply_properties())
            parts.append(format_node("&{/}", iter(()), supply))
        panel = format_node(f"epaper@{self.chip_select}", self._iter_panel_properties())
        parts.append(format_node(f"&{self.bus}", self._iter_bus_properties(), panel))
        return "\n".join(parts)

    def iter_warnings(self, root: Path) -> Iterator[str]:
        """Yields mismatches with the live device tree, which may belong to another board."""
        tree = root / "sys/firmware/devicetree/base"
        if not tree.is_dir():
            return
        if not (tree / "__symbols__").is_dir():
            yield "this computer's device tree has no labels, so no overlay can be applied to it."
            return

        nodes = {file.name: tree / fdt.read_string(file.read_bytes(), 0).lstrip("/")
                 for file in (tree / "__symbols__").iterdir() if file.name != "name"}
        labels = self.bus, *self.groups, *(pin.controller for pin in self.pins.values())
        if missing := sorted({*labels} - nodes.keys()):
            yield (f"this computer's device tree has no label {' or '.join(missing)}, so the "
                   f"overlay will not apply here. {tree / '__symbols__'} lists its labels.")
            return

        for line, pin in self.pins.items():
            gpio_cells = _read_property(nodes[pin.controller], "#gpio-cells")
            if gpio_cells != fdt.pack_cells(len(pin.cells) + 1):
                yield (f"the {line} pin does not match {pin.controller}, which is not a GPIO "
                       "controller or has a different #gpio-cells.")
        for device in nodes[self.bus].glob(f"*@{self.chip_select}"):
            if not device.name.startswith("epaper@") and \
                    _read_property(device, "status") != fdt.pack_string("disabled"):
                yield (f"{device.name} already has this chip select of {self.bus}. "
                       "Disable the overlay that adds it, or choose another chip select.")


def _read_property(node: Path, name: str) -> bytes:
    return (node / name).read_bytes() if (node / name).is_file() else b""

# SPDX-License-Identifier: GPL-2.0-only
"""Puts panels on boards of the wire module, and the boards in a device tree."""

from dataclasses import dataclass
from pathlib import Path

from . import host, overlay
from .fdt import Node, pack_cells, pack_string
from .spec import ABSENT, Spec

ACTIVE_LOW = 1
OVERLAYS = host.ROOT / "dts-overlays"


@dataclass(frozen=True)
class Slot:
    spec: Spec
    bus: int

    @property
    def device(self) -> str:
        return f"spi{self.bus}.{self.spec.chip_select}"

    def format_table_line(self) -> str:
        """Return the line for epaper-live's table; see tools/emulator/live/client.h."""
        pins = " ".join(str(pin) for pin in (*self.spec.get_wiring().values(),
                                             *self.spec.get_chip_selects()))
        return f"{self.bus} {self.spec.chip_select} {self.spec.name} {pins} {self.spec.text}\n"


def assign_slots(specs: list[Spec]) -> list[Slot]:
    buses: dict[str | int, int] = {}
    slots: list[Slot] = []
    for index, spec in enumerate(specs):
        label = "".join(spec.get_items("bus"))
        slot = Slot(spec, buses.setdefault(label or index, len(buses)))
        if any(other.device == slot.device for other in slots):
            raise host.HarnessError(f"two panels on bus {label} have cs={spec.chip_select}")
        sharers = [other.spec for other in slots if other.bus == slot.bus]
        if sharers and any(ABSENT not in each.get_chip_selects() for each in (spec, *sharers)):
            raise host.HarnessError(f"a panel on bus {label} needs both chip selects")
        slots.append(slot)
    return slots


def _add_board(tree: Node, bus: int, controller: str) -> dict[str, Node]:
    """Returns the node for each of a Raspberry Pi's labels, and for its root.

    Only the SPI controller named by controller has a driver.
    """
    board = tree.add_child(f"board{bus}")
    gpio = board.add_child(f"wire{bus}")
    spi, spare = gpio.add_child("spi"), gpio.add_child("spare")
    spi0, spi1 = (spi, spare) if controller == "spi0" else (spare, spi)
    nodes = {"gpio": gpio, "spi0": spi0, "spi1": spi1, "spidev0": spi0.add_child("spidev@0"),
             "spidev1": spi0.add_child("spidev@1"), "i2c1": gpio.add_child("i2c"), "/": board}
    for phandle, node in enumerate(nodes.values(), max(tree.map_phandles()) + 1):
        node.properties["phandle"] = pack_cells(phandle)

    chip = gpio.get_cell("phandle")
    board.properties |= {"compatible": pack_string("simple-bus")}
    gpio.properties |= {"compatible": pack_string("test,wire"), "gpio-controller": b"",
                        "#gpio-cells": pack_cells(2), "interrupt-controller": b"",
                        "#interrupt-cells": pack_cells(2)}
    nodes["i2c1"].properties |= {"compatible": pack_string("test,wire-i2c"),
                                 "status": pack_string("disabled"),
                                 "#address-cells": pack_cells(1), "#size-cells": pack_cells(0)}
    spi.properties |= {"compatible": pack_string("test,wire-spi"), "#address-cells": pack_cells(1),
                       "#size-cells": pack_cells(0)}
    spi0.properties["cs-gpios"] = pack_cells(chip, 8, ACTIVE_LOW, chip, 7, ACTIVE_LOW)
    spi1.properties["status"] = pack_string("disabled")
    for select, spidev in enumerate(spi0.children):
        # Only Raspberry Pi's kernels bind spidev to the name "spidev".
        spidev.properties |= {"compatible": pack_string("rohm,dh2228fv"), "reg": pack_cells(select),
                              "spi-max-frequency": pack_cells(125000000)}
    aliases = tree.add_child("aliases").properties
    aliases[f"spi{bus}"] = pack_string(f"/board{bus}/wire{bus}/spi")
    aliases[f"i2c{bus + 1}"] = pack_string(f"/board{bus}/wire{bus}/i2c")
    # For overlays at run time
    for path, node in board.walk(f"/{board.name}"):
        tree.add_child("__symbols__").properties |= {
            f"{label}_{bus}": pack_string(path)
            for label in nodes.keys() - {"/"} if nodes[label] is node}
    return nodes


def _apply_overlay(tree: Node, board: dict[str, Node], spec: Spec, dtbo: Path) -> None:
    applied = overlay.Overlay(dtbo.read_bytes(), tree, board)
    for name, value in spec.get_settings():
        try:
            applied.set_parameter(name, value)
        except host.HarnessError as error:
            raise host.HarnessError(f"{spec.name}: parameter {name}: {error}") from None
    applied.merge_into(board["/"])
    for node in board["/"].children:
        if "regulator-name" in node.properties:
            # Make the name unique, because all boards' regulators share one debugfs directory.
            node.properties["regulator-name"] = pack_string(f"{board['/'].name}-{node.name}")

    node = board[spec.controller].find_node(f"epaper@{spec.chip_select}")
    properties = node.properties
    if spec.description:
        spec.description.apply_to_node(node)
    for name, value in spec.get_settings("set"):
        properties[name] = pack_cells(overlay.parse_number(value))
    for name in spec.get_items("drop"):
        if properties.pop(name, None) is None:
            raise host.HarnessError(f"{spec.name}: there is no property {name} to drop")


def _find_overlay(spec: Spec, installed: Path | None) -> Path:
    if paths := spec.get_items("overlay"):
        return Path(paths[0]).resolve()
    name = f"epaper-{spec.name}.dtbo"
    if installed:
        if found := sorted(installed.rglob(name)):
            return found[0]
        raise host.HarnessError(f"{installed} holds no {name}")
    return OVERLAYS / name


def populate_tree(tree: Node, slots: list[Slot], installed: Path | None) -> None:
    host.install_packages("make", "cpp", "device-tree-compiler")
    controllers = {slot.bus: slot.spec.controller for slot in slots}
    boards = {bus: _add_board(tree, bus, controllers[bus]) for bus in sorted(controllers)}
    overlays = [(slot, _find_overlay(slot.spec, installed))
                for slot in slots if "none" not in slot.spec.get_items("overlay")]
    if targets := [dtbo.name for _, dtbo in overlays if dtbo.parent == OVERLAYS]:
        host.run_command("make", "-C", OVERLAYS, *targets)
    for slot, dtbo in overlays:
        _apply_overlay(tree, boards[slot.bus], slot.spec, dtbo)

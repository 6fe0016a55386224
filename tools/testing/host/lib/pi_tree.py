# SPDX-License-Identifier: GPL-2.0-only
"""Applies overlays to a real Raspberry Pi device tree, as the firmware does."""

import sys

from paths import ROOT

sys.path.insert(0, str(ROOT / "tools/vm"))
from harness import fdt, overlay  # noqa: E402
from harness.fdt import pack_string  # noqa: E402

OVERLAYS = ROOT / "dts-overlays"


class Pi:
    def __init__(self, path):
        self.tree = fdt.parse_dtb(path.read_bytes())
        self.labels = overlay.get_labels(self.tree)

    def load(self, panel, parameters="", directory=OVERLAYS):
        blob = (directory / f"epaper-{panel}.dtbo").read_bytes()
        applied = overlay.Overlay(blob, self.tree, self.labels)
        for parameter in filter(None, parameters.split(",")):
            name, _, value = parameter.partition("=")
            applied.set_parameter(name, value or "true")
        applied.merge_into(self.tree)
        return self

    def free_chip_selects(self):
        """Applies the equivalent of Raspberry Pi's overlay spi0-0cs."""
        self.labels["spi0_cs_pins"].properties["brcm,pins"] = b""
        self.labels["spi0"].properties |= {"cs-gpios": b"", "status": pack_string("okay")}
        self.labels["spidev1"].properties["status"] = pack_string("disabled")
        return self

    def get_panel_node(self, select=0, bus="spi0"):
        return self.labels[bus].find_node(f"epaper@{select}")

    def resolve_phandle(self, node, name):
        return self.tree.map_phandles()[node.get_cell(name)]

    def get_pin(self, node, name):
        assert self.resolve_phandle(node, name) is self.labels["gpio"]
        return node.get_cell(name, 4)

    def get_pins(self, select=0, bus="spi0"):
        node = self.get_panel_node(select, bus)
        pins = {line: self.get_pin(node, f"{line}-gpios") for line in ("reset", "dc", "busy")
                if f"{line}-gpios" in node.properties}
        if "power-supply" in node.properties:
            pins["power"] = self.get_pin(self.resolve_phandle(node, "power-supply"), "gpio")
        if "busy" in pins:
            assert self.resolve_phandle(node, "pinctrl-0").get_cell("brcm,pins") == pins["busy"]
        else:
            assert not {"pinctrl-0", "pinctrl-names"} & node.properties.keys()
            assert not self.labels["gpio"].get_child(f"epaper-pins@{select}")
        return pins

    def is_enabled(self, label):
        okay = pack_string("okay")
        return self.labels[label].properties.get("status", okay) == okay

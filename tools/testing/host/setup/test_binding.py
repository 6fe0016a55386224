# SPDX-License-Identifier: GPL-2.0-only
"""Validates the binding, the overlays and invalid nodes with dt-schema."""

import shutil
import subprocess
import textwrap

import pytest
import yaml
from paths import ROOT, read_panel_rows
from pi_tree import Pi, fdt

BINDING = ROOT / "Documentation/devicetree/bindings/display/spi-epaper.yaml"
TOUCH = "Documentation/devicetree/bindings/input/touchscreen"
TOUCH_BINDING = ROOT / TOUCH / "chipone,icnt86.yaml"
SPI_PROPERTIES = "Documentation/devicetree/bindings/spi/spi-peripheral-props.yaml"

BOARD = """/dts-v1/;
/ {
    gpio: gpio { gpio-controller; #gpio-cells = <2>;
                 interrupt-controller; #interrupt-cells = <2>; };
    epaper_supply: supply { };
    %s
};"""
SPI = """spi0: spi { #address-cells = <1>; #size-cells = <0>;
    spidev0: spidev@0 { reg = <0>; }; spidev1: spidev@1 { reg = <1>; }; };
    spi1: aux-spi { }; i2c1: i2c { };"""


def run_tool(*command, **options):
    """Returns stdout and stderr, as dt-schema's tools report errors with exit status 0."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def get_kernel_file(name):
    return subprocess.check_output([ROOT / "tools/vm/source", name], text=True).strip()


@pytest.fixture(scope="module")
def bindings(tmp_path_factory):
    """The project's bindings and their kernel dependencies, without the SPI binding's allOf."""
    run_tool(ROOT / "tools/dev/need", "dt-schema")
    directory = tmp_path_factory.mktemp("schema") / "bindings"
    (directory / "display").mkdir(parents=True)
    (directory / "spi").mkdir()
    shutil.copy(BINDING, directory / "display")

    (directory / "input/touchscreen").mkdir(parents=True)
    for path in TOUCH_BINDING, *(get_kernel_file(f"{TOUCH}/{n}.yaml")
                                 for n in ("touchscreen", "goodix")):
        shutil.copy(path, directory / "input/touchscreen")

    with open(get_kernel_file(SPI_PROPERTIES)) as file:
        spi = yaml.safe_load(file)
    del spi["allOf"]
    (directory / "spi/spi-peripheral-props.yaml").write_text(yaml.safe_dump(spi))

    run_tool("dt-mk-schema", "-j", "-o", directory.parent / "schema.json", directory)
    return directory


def get_validation_errors(bindings, *trees, schema="spi-epaper"):
    return run_tool("dt-validate", "-s", bindings.parent / "schema.json", "-l", schema, *trees)


def compile_board(directory, nodes):
    run_tool("dtc", "-q", "-@", "-o", directory / "board.dtb", input=BOARD % nodes)
    return directory / "board.dtb"


def read_example(binding=BINDING):
    return textwrap.dedent(yaml.safe_load(binding.read_text())["examples"][0])


@pytest.mark.parametrize("binding", [BINDING.name, TOUCH_BINDING.name])
def test_binding_is_valid_schema(bindings, binding):
    assert run_tool("dt-doc-validate", "-u", bindings, next(bindings.rglob(binding))) == ""


@pytest.mark.parametrize("busy_replacement", [
    "busy-gpios = <&gpio 24 1>;",
    "",
    "reset-assert-ms = <100>; reset-deassert-ms = <100>;",
    "flip-horizontal; linux,dark-console; full-waveform-only;",
])
def test_binding_example_is_valid(busy_replacement, bindings, tmp_path):
    nodes = read_example().replace("busy-gpios = <&gpio 24 1>;", busy_replacement)
    assert get_validation_errors(bindings, compile_board(tmp_path, nodes)) == ""


@pytest.mark.parametrize("old, new, expected_property", [
    ("reset-gpios = <&gpio 17 1>;", "", "reset-gpios"),
    ("<180>", "<45>", "rotation"),
    ("<2000>", "<4050>", "vcom-millivolt"),
    ("eastrising,er-epd075-1r", "waveshare,epd4in2", "vcom-millivolt"),
    ("reg = <0>;", "reg = <0>, <1>;", "reg"),
    ("eastrising,er-epd075-1r", "waveshare,epd13in3e", "reg"),
    ("rotation = <180>;", "floating-end-voltage;", "floating-end-voltage"),
    ("dc-gpios = <&gpio 25 0>;", "spi-3wire;", "dc-gpios"),
])
def test_rejects_invalid_node(old, new, expected_property, bindings, tmp_path):
    board = compile_board(tmp_path, read_example().replace(old, new))
    assert expected_property in get_validation_errors(bindings, board)


@pytest.mark.parametrize("controller, is_valid", [("ultrachip,uc8159", True),
                                                  ("solomon,ssd1681", False)])
def test_described_panel_takes_its_controllers_properties(controller, is_valid, bindings, tmp_path):
    nodes = read_example().replace('"eastrising,er-epd075-1r"', f'"custom,mine", "{controller}"')
    errors = get_validation_errors(bindings, compile_board(tmp_path, nodes))
    assert errors == "" if is_valid else "vcom-millivolt" in errors


def test_every_overlay_is_valid(bindings, tmp_path):
    run_tool("make", "-s", "-C", ROOT, "overlays")
    board = compile_board(tmp_path, SPI)
    trees = [tmp_path / f"{row['name']}.dtb" for row in read_panel_rows()]
    for tree in trees:
        overlay = ROOT / f"dts-overlays/epaper-{tree.stem}.dtbo"
        run_tool("fdtoverlay", "-i", board, "-o", tree, overlay)
        # Only libfdt copies the fragment's phandle to the node; see epaper.dtso.
        run_tool("fdtput", "-d", tree, "/spi/epaper@0", "linux,phandle")
    assert get_validation_errors(bindings, *trees) == ""


def test_touch_example_requires_size(bindings, tmp_path):
    nodes, size = read_example(TOUCH_BINDING), "touchscreen-size-x = <296>;"
    assert get_validation_errors(bindings, compile_board(tmp_path, nodes), schema="icnt86") == ""
    board = compile_board(tmp_path, nodes.replace(size, ""))
    assert "touchscreen-size-x" in get_validation_errors(bindings, board, schema="icnt86")


@pytest.mark.parametrize("panel, schema", [("epd2in13-v4", "goodix"), ("epd2in9-v2", "icnt86")])
def test_overlay_touch_nodes_are_valid(panel, schema, bindings, tmp_path):
    run_tool("make", "-s", "-C", ROOT / "dts-overlays", f"epaper-{panel}.dtbo")
    board = compile_board(tmp_path, SPI)
    trees = [tmp_path / f"{parameters}.dtb" for parameters in ("touch", "touch,mirror,rotate=90")]
    for tree in trees:
        tree.write_bytes(fdt.build_dtb(Pi(board).load(panel, tree.stem).tree))
    assert get_validation_errors(bindings, *trees, schema=schema) == ""

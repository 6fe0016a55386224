# SPDX-License-Identifier: GPL-2.0-only
"""The command epaper-panel: its syntax, its error messages and its validator."""

import re

import pytest
from descriptions import compile_text, export_panel, read_manual_examples, run_tool
from emulator_scripts import replay_script
from paths import read_panel_rows

ROWS = [row for row in read_panel_rows() if row["driver"] != "it8951"]
_, EXAMPLE = read_manual_examples()


def get_error(directory, text):
    """Returns the source line that the error names, or None, and the message."""
    source, output = directory / "bad.panel", directory / "bad.bin"
    source.write_text(text)
    output.write_text("old")
    result = run_tool("compile", source, "-o", output)
    assert result.returncode == 1 and output.read_text() == "old"
    number, message = re.fullmatch(rf"{source}(?::(\d+))?: (.*)\n", result.stderr).groups()
    return number and text.splitlines()[int(number) - 1], message


def test_info_matches_list_of_panels():
    for row in ROWS:
        output = run_tool("info", "/dev/stdin", input=export_panel(row["name"]), check=True).stdout
        info = dict(line.split("=") for line in output.splitlines())
        assert info.pop("compatible").endswith(f",{info.pop('controller')}")
        assert info == {key: row[key] for key in info} and len(info) == 10


@pytest.mark.parametrize("convert", [
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r"),
    lambda text: text.replace(" ", "\t"),
    lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    lambda text: text.replace(" 0x", ", 0x").replace("=,", "="),
    lambda text: text.replace(",", " "),
    lambda text: text.upper(),
    lambda text: text.replace(" = ", "=").replace("duration-ms", "duration_ms").rstrip(),
    lambda text: text.replace("#", "//").replace("[init]", "/* two\nlines */"),
    lambda text: f"# 25 \N{DEGREE SIGN}C\n{text}".encode("cp1252"),
    lambda text: text.replace("0x32\n", "0x32 \\\n", 1),
])
def test_saved_form_gives_same_firmware(convert, tmp_path):
    expected = compile_text(tmp_path, EXAMPLE).read_bytes()
    assert compile_text(tmp_path, convert(EXAMPLE)).read_bytes() == expected


def test_utf16_is_named_as_cause(tmp_path):
    (tmp_path / "wide.panel").write_text(EXAMPLE, "utf-16")
    result = run_tool("info", tmp_path / "wide.panel")
    assert result.returncode == 1 and "UTF-16" in result.stderr


def edit_line(panel, key, new_line):
    """Replaces the first line of the exported `panel` that starts with `key`."""
    text, count = re.subn(rf"^{re.escape(key)}.*", new_line, export_panel(panel), 1, re.MULTILINE)
    assert count == 1
    return text


SOLOMON, ULTRACHIP, COLOUR, PAIR = "epd2in9-v2", "epd4in2", "epd2in13g", "epd13in3e"


@pytest.mark.parametrize("panel, key, new_line, cause", [
    (SOLOMON, "name", "name = ../x", "name must be 1 to 47 letters"),
    (SOLOMON, "name", "name = my panel", "unexpected 'panel'"),
    (SOLOMON, "controller", "controller = it8951", "unknown controller 'it8951'; expected one of"),
    (SOLOMON, "width-mm", "witdh-mm = 1", "unknown key 'witdh-mm'"),
    (SOLOMON, "width-mm", "height = 16", "height is already set in line"),
    (SOLOMON, "width-mm", "control = 0", "belongs in a waveform's section"),
    (SOLOMON, "width-mm", "width-mm = 29.1", "'29.1' is not a number"),
    (SOLOMON, "width-mm", "width-mm =", "a number is missing"),
    (SOLOMON, "width-mm", "/* open", "no closing */"),
    (SOLOMON, "width-mm", "\N{EN DASH}", "0xe2 is not printable ASCII"),
    (SOLOMON, "width-mm", "[slow]", "unknown section 'slow'"),
    (SOLOMON, "width-mm", "[init", "no closing ]"),
    (SOLOMON, "width-mm", "send_command(0x12)", "unexpected 'send-command(0x12)'"),
    (SOLOMON, "width-mm", "columns = 136", "columns must be from 128 to 128"),
    (SOLOMON, "width-mm", "top-row = 100", "top-row must be 0, or from 295 to 295"),
    (SOLOMON, "width-mm", "quirks = gated-data", "has no quirks"),
    (SOLOMON, "width-mm", "poll-status = yes", "has no poll-status"),
    (SOLOMON, "width =", "width = 296", "the ssd1680 has 176 sources"),
    (SOLOMON, "width =", "width = 65664", "width must be from 16 to 2048, not 65664"),
    (SOLOMON, "height =", "height = 297", "has 296 gates"),
    (SOLOMON, "inks", "inks = black pink", "unknown ink 'pink'"),
    (SOLOMON, "inks", "inks = black red", "inks must be black and white"),
    (SOLOMON, "max-celsius", "max-celsius = -1", "must be from 0 to 85"),
    (SOLOMON, "reset-low-ms", "reset-low-ms = 0", "must not be 0"),
    (SOLOMON, "duration-ms", "duration-ms = 0", "must be from 50"),
    (SOLOMON, "duration-ms", "duration-ms = 20000", "must be below timeout-s"),
    (SOLOMON, "encoding", "encoding = acep", "the ssd1680 has no encoding acep"),
    (SOLOMON, "control =", "control = 0xf7", "may only have the bits 0x38"),
    (SOLOMON, "control =", "control = 0x30", "would replace the table of command 0x32"),
    ("epd2in9-v3", "control =", "control = 0", "[full] has no waveform table"),
    (SOLOMON, "command 0x3f", "unconfirmed = yes", "[full] cannot be unconfirmed"),
    (SOLOMON, "command 0x3f", "swaps-planes = yes", "only for [partial]"),
    (SOLOMON, "command 0x21", "command 21 00", "must be hexadecimal"),
    (SOLOMON, "command 0x21", "command 0x21 08", "'08' is ambiguous"),
    (SOLOMON, "command 0x21", "command 0x21 0x100", "0x100 is not from 0 to 255"),
    (SOLOMON, "command 0x21", "command 0x21" + " 0" * 256, "at most 255 parameters"),
    (SOLOMON, "command 0x21", "0x21 0x00", "must follow the word 'command'"),
    (SOLOMON, "command 0x21", "command 0x32" + " 0" * 159, "table has at most 153"),
    (SOLOMON, "command 0x21", "command 0x01 0xf9 0 0", "selects 250 gates"),
    (SOLOMON, "command 0x21", "command 0x22 0xf7", "0x22 is reserved for the driver"),
    (SOLOMON, "command 0x21", "command 0x3c 5", "0x3c is reserved for the driver"),
    (SOLOMON, "command 0x21", "delay 5001", "at most 5000 ms"),
    (SOLOMON, "command 0x21", "select first", "the ssd1680 has no select"),
    (SOLOMON, "command 0x01", "wait-busy", "must directly follow the command"),
    ("epd2in9", "encoding", "encoding = old-white", "has one plane"),
    ("epd2in9b-v4", "encoding", "encoding = mono", "cannot store this waveform's inks"),
    ("epd5in79", "command", "command 0xb0", "0xb0 is reserved"),
    ("er-epd027-2r", "width =", "width = 264", "has 176 sources"),
    ("epd7in5", "command", "command 0x65 1", "can write OTP or flash"),
    ("epd7in5", "command", "command 0x65 0 1", "can write OTP or flash"),
    (ULTRACHIP, "command", "command 0x04", "0x04 is reserved"),
    (ULTRACHIP, "command", "command 0x50 0x97", "0x50 is reserved"),
    (ULTRACHIP, "command", "command 0x20" + " 0" * 61, "table has at most 60"),
    (ULTRACHIP, "width-mm", "top-row = 299", "has no top-row"),
    (COLOUR, "command", "command 0x90", "can write OTP or flash"),
    (COLOUR, "command", "command 0x91", "can write OTP or flash"),
    (COLOUR, "command", "command 0x61 0 128 0 250", "0x61 is reserved"),
    (COLOUR, "encoding", "encoding = acep", "needs six or seven inks"),
    (PAIR, "columns", "columns = 400", "columns must be from 600"),
    (PAIR, "quirks", "quirks = unheard-of", "unknown quirk"),
])
def test_error_names_line_and_cause(panel, key, new_line, cause, tmp_path):
    line, message = get_error(tmp_path, edit_line(panel, key, new_line))
    assert cause in message
    assert line == new_line


@pytest.mark.parametrize("panel, valid, invalid, limit", [
    (SOLOMON, "0x21 0 0", "0x21 0 0 0", " has 3 parameters, but the ssd1680 takes at most 2"),
    (SOLOMON, "0x7f", "0x7f 0", "at most 0"),
    (SOLOMON, "0x0c 0 0 0 0", "0x0c 0 0 0 0 0", "at most 4"),
    (SOLOMON, "0x03 0x17", "0x03 0x18", "(VGH) is 0x18, but the ssd1680 takes 0x00, 0x03-0x17"),
    (SOLOMON, "0x04 0x23", "0x04 0x07", "takes 0x23-0x4b, 0x8e-0xce"),
    (SOLOMON, "0x04 0x41 0x8e", "0x04 0x41 0x8d",
     ": parameter 2 (VSH2) is 0x8d, but the ssd1680 takes 0x00, 0x23-0x4b, 0x8e-0xce"),
    (SOLOMON, "0x04 0x41 0 0x3a", "0x04 0x41 0 0x3c", "takes 0x0a-0x3a"),
    (SOLOMON, "0x2c 0x78", "0x2c 0x79", "0x08-0x78"),
    ("epd2in13-v2", "0x04 0x07", "0x04 0x08", "ssd1675 takes 0x07, 0x23-0x4b, 0x8e-0xce"),
    ("epd3in7", "0x2c 0xa0", "0x2c 0xa1", "ssd1677 takes 0x00, 0x08-0xa0"),
    (ULTRACHIP, "0x00 0 0", "0x00 0 0 0", "at most 2"),
    (ULTRACHIP, "0x01 3 0 0x3f", "0x01 3 0 0x40", "takes 0x00-0x3f"),
    ("epd1in02", "0x01 3 0 0x2b 0x2b", "0x01 3 0 0x2b 0x2c", "uc8175 takes 0x00-0x2b"),
    ("er-epd027-2r", "0x82 0x3a", "0x82 0x3b", "takes 0x00-0x3a"),
    ("er-epd027-2r", "0x60 0", "0x60 0 0", "at most 1"),
    ("er-epd027-2r", "0x20" + " 0" * 60, "0x20" + " 0" * 61, "at most 60"),
    ("epd2in7", "0x82 0x4e", "0x82 0x4f", "takes 0x00-0x4e"),
    ("epd7in5", "0x82 2", "0x82 1", "takes 0x02-0x50"),
    ("epd1in54b", "0x27" + " 0" * 15, "0x27" + " 0" * 16, "at most 15"),
    (COLOUR, "0x60 0 0", "0x60 0 0 0", "at most 2"),
])
def test_parameters_are_limited(panel, valid, invalid, limit, tmp_path):
    text = export_panel(panel)
    compile_text(tmp_path, f"{text}command {valid}\n")
    line, message = get_error(tmp_path, f"{text}command {invalid}\n")
    assert line == f"command {invalid}"
    assert message.startswith(line[:len("command 0x00")]) and message.endswith(limit)


def test_undocumented_command_is_not_limited(tmp_path):
    compile_text(tmp_path, f"{EXAMPLE}command 0x7d{' 0xff' * 255}\n")


@pytest.mark.parametrize("text, expected_line, cause", [
    ("", None, "the key 'name' is missing"),
    (EXAMPLE.replace("inks", "# inks"), None, "the key 'inks' is missing"),
    (EXAMPLE.split("[full]")[0], None, "the waveform [full] is missing"),
    (EXAMPLE.replace("duration-ms = 460", ""), "[partial]", "the key 'duration-ms' is missing"),
    (f"{EXAMPLE}[init]\ndelay 1\n", "delay 1", "keep its steps together"),
    (EXAMPLE + "delay 0\n" * 256, "delay 0", "at most 256 steps"),
    (EXAMPLE + f"command 0x7d{' 0' * 255}\n" * 60, f"command 0x7d{' 0' * 255}",
     "bytes of parameters"),
], ids=range(7))
def test_incomplete_or_oversized_description_is_rejected(text, expected_line, cause, tmp_path):
    line, message = get_error(tmp_path, text)
    assert cause in message and line == expected_line


@pytest.mark.parametrize("panel", {row["driver"]: row["name"] for row in ROWS}.values())
def test_every_otp_command_of_emulator_is_rejected(panel, tmp_path):
    replay = replay_script(tmp_path, panel, bytes(range(256)).hex(" "))
    commands = re.findall(r"command (\w\w) programs the OTP", replay.output)
    assert commands
    for command in commands:
        _, message = get_error(tmp_path, f"{export_panel(panel)}command 0x{command} 0\n")
        assert "can write OTP or flash" in message


@pytest.mark.parametrize("arguments, status, message", [
    (["export", "epd0in0"], 1, "no such built-in panel"),
    (["export", "it8951-6in0"], 1, "takes no description"),
    (["info", "missing.panel"], 1, "missing.panel: No such file"),
    (["info", "/dev/zero"], 1, "at most 1048576 bytes"),
    (["compile", "my.panel", "-o", "missing/out.bin"], 1, "No such file"),
    (["compile", "my.panel", "-o", "my.panel"], 1, "would overwrite the description"),
    (["compile", "my.panel"], 2, "Usage:"),
    ([], 2, "Usage:"),
])
def test_invalid_arguments_are_reported(arguments, status, message, tmp_path):
    (tmp_path / "my.panel").write_text(EXAMPLE)
    result = run_tool(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (status, "") and message in result.stderr
    assert (tmp_path / "my.panel").read_text() == EXAMPLE

# SPDX-License-Identifier: GPL-2.0-only
"""The product search of epaperctl and epaper-setup, and epaper-setup's prompts."""

import itertools
import os
import random
import re
import subprocess
import sys

import pytest

from boot_partition import CONFIG, write_config
from paths import ROOT
from previews import run_epaperctl, build_epaperctl

sys.path.append(str(ROOT / "tools/install"))
import catalogue  # noqa: E402
import choose  # noqa: E402
import overlay  # noqa: E402
import panel_list  # noqa: E402
from files import SetupError  # noqa: E402

TABLE = ROOT / "panels.tsv"
PRODUCTS = catalogue.load_products(TABLE)


def get_setup_arguments(*words):
    """Returns the arguments of epaper-setup for each match, prefixed with "?" if it is inferred."""
    output = run_epaperctl("panels", "--", *words, text=True).stdout
    return ["?" * bool(likely) + line
            for likely, line in re.findall(r"; (likely: )?sudo epaper-setup ([^;\n]*)", output)]


@pytest.mark.parametrize("words, expected", [
    ("7.5 B V3", "epd7in5b-v2"),
    ("epd7in5b_V3", "epd7in5b-v2"),
    ("Waveshare 2.13inch e-Paper HAT", "epd2in13,epd2in13-v2,epd2in13-v3,epd2in13-v4"),
    ("2.13inch e-Paper HAT+ V4 Rev2.1", "epd2in13-v4"),
    ("2.13inch e-Paper HAT (B) V4", "epd2in13b-v4"),
    ("2.9 inch module V1", "epd2in9"),
    ("Waveshare Spectra 6", "epd3in6e,epd4in0e,epd7in3e,epd13in3e"),
    ("Waveshare ACeP", "epd4in01f,epd5in65f,epd7in3f"),
    ("7.3inch ACeP 7-Color E-Paper E-Ink Display Module (F), 800×480 Pixels", "epd7in3f"),
    ("Adafruit bonnet SSD1675B", "bonnet-ssd1675b"),
    ("2.9 touch", "epd2in9-v2 touch"),
    ("touch V3", "epd2in13-v3 touch"),
    ("Photo Painter", "epd7in3e power=27"),
    ("WeAct 2.9", "?epd2in9-v2 no_power,?epd2in9b-v4 no_power"),
    ("GDEW042T2", "epd4in2"),
    ("gdey042t81", "?epd4in2-v2"),
    ("PIM600", "inky-impression-4in0"),
    ("PIM773", "?inky-impression-7in3-spectra,?inky-impression-7in3-spectra-ac"),
    ("epd5in83b", "epd5in83b-v2,epd5in83bc"),
    ("5in79", "epd5in79,epd5in79b,epd5in79g"),
    ("winst", "waa0290a2ada8nxx000"),
    ("winst 2.9in", "waa0290a2ada8nxx000"),
    ("pimor 5.7 orange", "inky-impression-5in7"),
    ("Waveshare 7.5 SSD1677", "epd7in5-hd,epd7in5b-hd"),
    ("IL0376F", "epd1in54b"),
    ("2.9 IL3820", "epd2in9"),
    ("2.13 V5", ""),
    ("Waveshare 9.9", ""),
])
def test_query_yields_setup_command(words, expected):
    assert ",".join(get_setup_arguments(words)) == expected
    assert ",".join(get_setup_arguments(*words.split())) == expected


def test_controller_finds_all_its_panels():
    rows = panel_list.read_panels(TABLE).values()
    for controller in {row[column] for row in rows for column in ("chip", "driver")}:
        expected = {row["name"] for row in rows
                    if controller in (row["chip"], row["driver"], *row["name"].split("-"))}
        assert {*get_setup_arguments(controller)} == expected, controller


@pytest.fixture
def search(staged_setup):
    return lambda query: choose.search_products(staged_setup.parents[1], query)[0]


def test_command_and_setup_find_same_products(search):
    generator = random.Random(1)
    queries = [product.title for product in PRODUCTS]
    for product in generator.sample(PRODUCTS, 100):
        words = generator.sample(sorted(product.keywords), 2)
        words.append(generator.choice(["HAT", "inch", "Acme", "V2", "6", "é", '"', "B", "1."]))
        # Only the command falls back on parts of names, and "epaper" is part of none.
        queries.append("epaper " + generator.choice([" ", " - ", "/"]).join(words))
    for query in queries:
        found = search(query)
        if len(found) == 1 and found[0].missing_qualifiers:
            found = []
        assert get_setup_arguments(query) == [
            "?" * bool(match.likely) + match.command.removeprefix("sudo epaper-setup ")
            for match in found if match.panel], query


def test_every_title_matches_and_has_valid_parameters(search):
    for product in PRODUCTS:
        matches = search(product.title)
        assert product.panel in [match.panel for match in matches], product.title
        if product.parameters:
            overlay.parse_overlay(product.panel, product.parameters, TABLE)


@pytest.fixture
def select_panel(monkeypatch, staged_setup):
    """A function that returns the panel that epaper-setup selects without a terminal, or None."""
    monkeypatch.setattr(sys.stdin, "isatty", lambda: False)

    def select(query):
        try:
            return choose.select_panel([query], TABLE, ROOT, lambda: staged_setup.parents[1])[0]
        except SetupError:
            return None

    return select


def test_title_without_qualifier_selects_no_panel(select_panel):
    qualifier = r"\([A-Z]\)|\b(?:V\d|HD|red|yellow|four inks|Spectra|(?:SSD|UC|IL|EK|JD)\d+\w?)\b"
    queries = [(product.panel, product.title.replace(word, ""))
               for product in PRODUCTS if product.panel and "PIM" not in product.title
               for word in re.findall(qualifier, product.title)]
    assert len(queries) > 100
    assert [query for panel, query in queries if select_panel(query) == panel] == []
    assert [query for panel, query in queries if get_setup_arguments(query) == [panel]] == []


def test_vendor_size_and_version_select_no_colour_panel(select_panel):
    rows = panel_list.read_panels(TABLE)
    queries = {f"{vendor} {row['inches']} inch {suffix}" for row in rows.values()
               for vendor, suffix in itertools.product(
                   [row["description"].split()[0], "Good Display"],
                   ["", "V2", "V3", "V4", "colour", f"{row['width']}x{row['height']}"])}
    assert [query for query in sorted(queries)
            if (panel := select_panel(query)) and rows[panel]["inks"] not in ("KW", "KWS")] == []


def test_complete_title_has_all_qualifiers(search):
    assert [product.title for product in PRODUCTS for match in search(product.title)
            if match.title == product.title and match.missing_qualifiers] == []


@pytest.mark.parametrize("words, missing, candidate", [
    ("Waveshare 2.9inch e-Paper V4", "(B)", "epd2in9b-v4"),
    ("epd2in9_V4", "(B)", "epd2in9b-v4"),
    ("7.5inch V3", "(B)", "epd7in5b-v2"),
    ("Waveshare 2.13 (B) 122x250", "V4", "epd2in13b-v4"),
    ("Pimoroni 5.7", "black/white/red/yellow/green/blue/orange", "inky-impression-5in7"),
    ("ThinkInk 3.7", "UC8253", "thinkink-3in7-uc8253"),
    ("Good Display 2.7 red", "GDEW027C44", "epd2in7b"),
])
def test_missing_qualifier_fails_and_names_candidate(setup, tmp_path, words, missing, candidate):
    path = write_config(tmp_path)
    result = run_epaperctl("panels", words, text=True)
    assert (result.returncode, result.stdout) == (2, "")
    for output in result.stderr, setup(words, status=1, stdin=subprocess.DEVNULL):
        assert f"did not specify {missing}." in output
        assert f"sudo epaper-setup {candidate}" in output
    assert path.read_bytes() == CONFIG


@pytest.mark.parametrize("variables", [[], ["CROSS_COMPILE=absent-", "CFLAGS=-mabsent"]],
                         ids=["native", "cross"])
def test_make_install_adds_no_variant_letter(tmp_path, variables):
    result = subprocess.run(["make", "-s", "-C", ROOT, "install", "PANEL=2.9inch V4", *variables,
                             f"DESTDIR={tmp_path}"],
                            stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert result.returncode and "sudo epaper-setup epd2in9b-v4" in result.stderr
    assert not any(tmp_path.iterdir())


def test_terminal_output_has_command_on_separate_line():
    master, terminal = os.openpty()
    subprocess.run([build_epaperctl(), "panels", "photopainter"], stdout=terminal, check=True)
    assert b"\n    sudo epaper-setup epd7in3e power=27\r\n" in os.read(master, 4096)


def test_full_list_omits_setup_commands():
    assert "epaper-setup" not in run_epaperctl("panels", text=True, check=True).stdout


def test_unknown_word_is_reported_and_ignored():
    result = run_epaperctl("panels", "Acme", "1.64", "G", text=True, check=True)
    assert result.stdout.startswith("epd1in64g ") and "left out: acme" in result.stderr


@pytest.mark.parametrize("words", ["epd12in48", "epd12in48b_V2", "12.48 red", "Inky Frame 7.3"])
def test_unsupported_product_is_reported(setup, tmp_path, words):
    write_config(tmp_path)
    result = run_epaperctl("panels", words, text=True)
    assert (result.returncode, result.stdout) == (2, "")
    for output in result.stderr, setup(words, status=1):
        assert "known, but not supported" in output and "epd1in" not in output


def test_suggestions_exclude_other_sizes():
    output = run_epaperctl("test", "--preview", "-", "--panel", "epd12in48", text=True).stderr
    assert "unknown panel" in output and "epd1in" not in output


@pytest.mark.parametrize("arguments, line", [
    (["7.5", "B", "V3", "rotate=180", "fbdev"], "epd7in5b-v2,rotate=180,fbdev"),
    (["Waveshare 2.9 red V4"], "epd2in9b-v4"),
    (["PhotoPainter"], "epd7in3e,power=27"),
    (["2.13inch Touch e-Paper HAT V4"], "epd2in13-v4,touch"),
    (["Inky", "Impression", "5.7"], "inky-impression-5in7"),
])
def test_setup_accepts_unambiguous_match(setup, tmp_path, arguments, line):
    path = write_config(tmp_path)
    assert f"sudo epaper-setup {line.replace(',', ' ')}\n" in setup(*arguments)
    assert path.read_text().endswith(f"\ndtoverlay=epaper-{line}\n")


@pytest.mark.parametrize("words, message", [
    ("2.13 HAT", "sudo epaper-setup epd2in13-v3"),
    ("WeAct 4.2", "likely: sudo epaper-setup epd4in2-v2 no_power"),
    ("Acme 1.64 G", "not certain"),
    ("inky phat black", "sudo epaper-setup inky'"),
    ("2.13 V5", "no panel fits"),
    ("rotate=90", "name a panel"),
])
def test_setup_rejects_ambiguous_match(setup, tmp_path, words, message):
    path = write_config(tmp_path)
    assert message in setup(words, status=1, stdin=subprocess.DEVNULL)
    assert path.read_bytes() == CONFIG


def create_terminal_input(keys):
    master, terminal = os.openpty()
    os.write(master, keys.encode())
    return dict(stdin=terminal, timeout=60)


@pytest.mark.parametrize("arguments, keys, line", [
    ([], "7,5\n2\nV3\n1\n", "epd7in5b-v2"),
    (["rotate=90"], 'big\n2.13"\n0\nx\n1\nV9\nV4\n1\n', "epd2in13-v4,rotate=90"),
    ([], "5.79 inch\n2\n\n1\n", "epd5in79b"),
    (["2.9", "V4"], "1\n", "epd2in9b-v4"),
    (["Inky", "wHAT", "red", "yellow"], "2\n", "inky-what-ssd2683"),
    (["WeAct", "2.9"], "2\n", "epd2in9b-v4,no_power"),
])
def test_setup_prompts_on_terminal(setup, tmp_path, arguments, keys, line):
    path = write_config(tmp_path)
    setup(*arguments, **create_terminal_input(keys))
    assert path.read_text().endswith(f"\ndtoverlay=epaper-{line}\n")


@pytest.mark.parametrize("keys, message", [("7.5\n\x04", "nothing has been changed"),
                                           ("12.48\n", "not supported")])
def test_aborted_prompts_leave_config_unchanged(setup, tmp_path, keys, message):
    path = write_config(tmp_path)
    assert message in setup(status=1, **create_terminal_input(keys))
    assert path.read_bytes() == CONFIG


def test_setup_does_not_prompt_without_terminal(setup, tmp_path):
    write_config(tmp_path)
    assert "name a panel" in setup(status=2, stdin=subprocess.DEVNULL)


def test_manual_queries_have_matches():
    page = (ROOT / "Documentation/guide/finding-a-panel.md").read_text()
    searches = re.findall(r"`epaperctl panels ([^`]+)`", page)
    assert len(searches) > 5
    assert [words for words in searches if not get_setup_arguments(words.strip('"'))] == []

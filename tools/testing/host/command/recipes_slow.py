# SPDX-License-Identifier: GPL-2.0-only
"""Runs the manual's recipes verbatim: the web recipes on the host, and the others in a guest."""

import functools
import http.server
import os
import shutil
import subprocess
import threading
import zlib
from pathlib import Path

import pytest
from PIL import Image

from guest import GUEST, run_guest_pytest
from paths import ROOT
from previews import BLACK, RED, create_blocks_image, install_packages, build_epaperctl
from recipes import read_recipes

PAGE = ROOT / "Documentation/guide/recipes.md"
RECIPES = read_recipes(PAGE)


class RequestHandler(http.server.SimpleHTTPRequestHandler):
    """Serves files. "/moved" redirects to "/tagged", which serves board.png with an ETag."""

    def do_GET(self):
        if self.path == "/moved":
            return self.send_reply(302, dict(Location="/tagged"), b"Moved")
        if self.path != "/tagged":
            return super().do_GET()
        body = Path(self.directory, "board.png").read_bytes()
        etag = f'"{zlib.crc32(body)}"'
        if self.headers["If-None-Match"] == etag:
            return self.send_reply(304, dict(ETag=etag), b"")
        self.send_reply(200, dict(ETag=etag), body)

    def send_reply(self, status, headers, body):
        with open(Path(self.directory, "statuses"), "a") as log:
            print(status, file=log)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture
def server_url(tmp_path):
    handler = functools.partial(RequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def run_recipe(recipe, directory, url, panel):
    environment = dict(PATH=f"{directory}:{build_epaperctl().parent}:/usr/bin", HOME=directory,
                       URL=url, TMPDIR=directory,
                       EPAPER_DEVICE=f"virtual:{panel}:{directory}/panel.png")
    status = subprocess.call(["sh", "-c", RECIPES[recipe]], cwd=directory, env=environment)
    return status, Image.open(directory / "panel.png").convert("RGB").tobytes()


def test_every_recipe_is_tested():
    tests = (GUEST / "recipes_slow.py").read_text() + open(__file__).read()
    assert len(RECIPES) == PAGE.read_text().count("\n## ")
    assert [name for name in RECIPES if f'"{name}"' not in tests and f"'{name}'" not in tests] == []


def test_curl_recipe_shows_only_valid_downloads(server_url, tmp_path):
    install_packages("curl")
    create_blocks_image().save(tmp_path / "board.png")
    Image.new("RGB", (8, 8)).save(tmp_path / "black.png")
    (tmp_path / "truncated.png").write_bytes((tmp_path / "black.png").read_bytes()[:45])
    (tmp_path / "curl").write_text(
        f'#!/bin/sh\necho "$@" >~/arguments\nexec {shutil.which("curl")} "$@"\n')
    (tmp_path / "curl").chmod(0o755)
    for name, status in ("board.png?token[0]=secret", 0), ("absent.png", 22), ("truncated.png", 3):
        assert run_recipe("A web dashboard", tmp_path, f"{server_url}/{name}", "epd2in13b-v4") == \
            (status, create_blocks_image().tobytes())
        assert server_url not in (tmp_path / "arguments").read_text()


def test_curl_recipe_follows_redirect_and_downloads_only_changes(server_url, tmp_path):
    install_packages("curl")
    for accent, expected_status in (RED, "200"), (RED, "304"), (RED, "304"), (BLACK, "200"):
        image = create_blocks_image(accent=accent)
        image.save(tmp_path / "board.png")
        (tmp_path / "panel.png").unlink(missing_ok=True)
        assert run_recipe("A web dashboard", tmp_path, f"{server_url}/moved", "epd2in13b-v4") == \
            (0, image.tobytes())
        assert (tmp_path / "statuses").read_text().split()[-2:] == ["302", expected_status]
    assert (tmp_path / ".cache/epaper-web").stat().st_mode & 0o077 == 0


def test_chromium_recipe_shows_only_loaded_pages(server_url, tmp_path):
    def show_page(name):
        url = f"{server_url}/{name}"
        return run_recipe("A web page in a browser", tmp_path, url, "epd7in5b-v2")

    install_packages("chromium", "curl")
    (tmp_path / "page.html").write_text(
        '<body style="margin: 0; height: 100vh; background: red">'
        '<div style="position: fixed; right: 0; bottom: 0; width: 100px; height: 50px; '
        'background: black"></div>')
    # Disable Chromium's background network access. As root, it requires --no-sandbox.
    (tmp_path / "chromium").write_text(
        f"#!/bin/sh\nexec {shutil.which('chromium')} --no-first-run --disable-quic --disable-sync "
        "--disable-background-networking --disable-component-update "
        f"""{'--no-sandbox' if os.geteuid() == 0 else ''} "$@"\n""")
    (tmp_path / "chromium").chmod(0o755)
    expected = Image.new("RGB", (800, 480), RED)
    expected.paste(BLACK, (700, 430, 800, 480))
    assert show_page("page.html") == (0, expected.tobytes())

    # Neither a missing page nor a browser that writes no screenshot changes the panel.
    create_blocks_image().save(tmp_path / "page.png")
    status, pixels = show_page("absent")
    assert status and pixels == expected.tobytes()
    (tmp_path / "chromium").write_text("#!/bin/sh\n")
    status, pixels = show_page("page.html")
    assert status and pixels == expected.tobytes()
    assert Image.open(tmp_path / "page.png").tobytes() == create_blocks_image().tobytes()
    assert not list(tmp_path.glob("tmp.*"))


def test_recipes_run_in_guest(tmp_path):
    """fbcon=map:9 keeps the console off the panel, as on a system with a monitor."""
    run_guest_pytest(tmp_path, ["--panel", "epd2in13-v4,rotate=90,fbdev,keys",
                                "--with", "recipes", "--append", "fbcon=map:9", "--copy", PAGE,
                                "--copy", ROOT / "tools/testing/host/lib/recipes.py"],
                     "-o", "python_files=recipes_slow.py")

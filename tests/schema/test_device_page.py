"""What ESPHome makes of the page when a board's package comes from a git repository."""

import gzip
import re
import shutil
import subprocess

from tests.schema.devices import ROOT, generated

PAGE_LIMIT_BYTES = 40_000


def embedded(code, name):
    return bytes(map(int, re.search(rf"ESPHOME_WEBSERVER_{name}\[\d+\] PROGMEM = \{{(.*?)\}}", code)[1].split(",")))


def test_a_remote_package_embeds_the_page_under_40_kb_and_names_no_other_address(tmp_path):
    remote, home = tmp_path / "remote", tmp_path / "home"
    home.mkdir()
    for folder in ("esphome/packages", "esphome/web"):
        shutil.copytree(ROOT / folder, remote / folder)
    for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.invalid commit -qm all"):
        subprocess.run(["git", *command.split()], cwd=remote, check=True)
    package = f"{{url: '{remote.as_uri()}', file: esphome/packages/shunt-monitor.yaml}}"
    text = re.sub(r"github://\S+", package, (ROOT / "esphome/boards/shunt-monitor.yaml").read_text("utf-8"))
    text = text.replace("substitutions:\n", f"substitutions:\n  cellwarden_source: {ROOT / 'esphome/components'}\n")

    config, code = generated(home, text)

    assert config["web_server"]["js_include"].is_relative_to(home)
    index, script = embedded(code, "INDEX_HTML"), embedded(code, "JS_INCLUDE")
    assert len(index) + len(script) < PAGE_LIMIT_BYTES
    # The gateway serves these two files.
    assert index == (ROOT / "esphome/web/index.html").read_bytes().strip()
    assert gzip.decompress(script) == (ROOT / "esphome/web/page_generated.js").read_bytes()
    assert re.findall(rb"\w+://[\w./]+", index + gzip.decompress(script)) == [b"http://www.w3.org/2000/svg"]

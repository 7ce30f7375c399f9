"""Looking at a page or a picture in a real browser."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH")

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files"
)
# A report's own policy forbids scripts, so this one looks in from a page around it.
FRAME = """<!DOCTYPE html><meta charset="utf-8">
<iframe src="FILE" width="1000" height="700"></iframe><pre></pre><script>
const page_of = () => frames[0].document, all = selector => [...page_of().querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const meet = (a, b, slack) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack
  && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
// The pairs of these elements that cover each other.
const overlaps = (elements, slack) => {
  const boxes = elements.map(box);
  return boxes.flatMap((a, i) => boxes.slice(0, i).flatMap(
    (b, j) => meet(a, b, slack) ? [[elements[j].textContent, elements[i].textContent]] : []));
};
// The links that do not bring their target into view when they are clicked.
const dead = links => links.filter(link => {
  link.dispatchEvent(new frames[0].MouseEvent("click", {bubbles: true, cancelable: true}));
  const target = page_of().querySelector(":target");
  const right = target && "#" + target.id == link.getAttribute("href");
  return !(right && box(target).bottom > 0 && box(target).top < frames[0].innerHeight);
}).map(link => link.getAttribute("href"));
addEventListener("load", () => {
  document.querySelector("pre").textContent = JSON.stringify((page => { SCRIPT })(page_of()));
});
</script>"""


def chromium(folder, *options):
    as_root = ["--no-sandbox"] * (os.geteuid() == 0)
    command = [CHROMIUM, *FLAGS.split(), *as_root, f"--user-data-dir={folder / 'profile'}", *options]
    return subprocess.run(command, capture_output=True, timeout=240)


def probe(path, script):
    """What the body of a JavaScript function returns, with the file's document as `page`."""
    frame = path.with_name("probe.html")
    frame.write_text(FRAME.replace("FILE", path.name).replace("SCRIPT", script), encoding="utf-8")
    dump = chromium(path.parent, "--dump-dom", frame.as_uri())
    found = re.search(r"<pre>(.+?)</pre>", dump.stdout.decode().partition("<script>")[0])
    assert found, dump.stderr.decode()
    return json.loads(unescape(found[1]))

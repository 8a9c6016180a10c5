"""Pages as headless Chromium lays them out and prints them, with no network."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

MEASURE = """
addEventListener("load", () => {
  document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
    const picture = page.querySelector("img").getBoundingClientRect();
    return {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      picture: {top: picture.top, bottom: picture.bottom, width: picture.width},
      broken_pictures: all("img").filter(image => !image.naturalWidth).length,
      links: all("a").map(link => page.getElementById(link.getAttribute("href").slice(1)) !== null),
      text: page.body.innerText,
    };
  }));
});
"""


def _chromium(page, *options):
    offline = ["unshare", "--net", "--map-root-user"] if os.geteuid() else ["unshare", "--net"]
    has_programs = all(map(shutil.which, ("chromium", "pdftotext", "unshare")))
    if not has_programs or subprocess.run([*offline, "true"], check=False).returncode:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("It needs chromium, pdftotext, and leave to make a network namespace.")
    command = [*offline, "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"]
    command += [f"--user-data-dir={page.parent / 'profile'}", *options, page.as_uri()]
    environment = {**os.environ, "HOME": str(page.parent)}
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=300, env=environment).stdout


def on_screens(page, screens, folder):
    """What each screen, a width and a height, shows of a page. Frames can be narrower than Chromium's window."""
    frames = "".join(f'<iframe width={w} height={h} srcdoc="{html.escape(page)}"></iframe>' for w, h in screens)
    harness = folder / "screens.html"
    harness.write_text(f'<meta charset="utf-8"><script>{MEASURE}</script><body>{frames}', encoding="utf-8")
    return json.loads(html.unescape(re.search("<body>(.*)</body>", _chromium(harness, "--dump-dom"), re.S)[1]))


def on_paper(page, folder):
    """The text of each printed sheet, and the size of the paper in points."""
    source, pdf = folder / "printed.html", folder / "printed.pdf"
    source.write_text(page, encoding="utf-8")
    _chromium(source, "--no-pdf-header-footer", f"--print-to-pdf={pdf}")
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], check=True, capture_output=True, encoding="utf-8").stdout
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    return text.split("\f")[:-1], (float(size[1]), float(size[2]))

"""Runs pages in headless Chromium."""

import html
import json
import re
import subprocess

from support.helpers import require

_HOST = """<!DOCTYPE html><meta charset="utf-8">%s<pre id="answer"></pre><script>
addEventListener("load", () => {
  const answers = [...document.querySelectorAll("iframe")].map((frame) => {
    try {
      return (%s)(frame.contentDocument, frame.contentWindow);
    } catch (error) {
      return String(error.stack);
    }
  });
  document.querySelectorAll("iframe").forEach((frame) => frame.remove());
  document.getElementById("answer").textContent = JSON.stringify(answers);
});
</script>"""
_FLAGS = (
    "--headless --no-sandbox --disable-gpu --disable-background-networking --disable-component-update --no-first-run"
)


def in_chromium(pages, function, folder):
    """For each page, what a JavaScript function of its document and its window returns. One browser shows them all."""
    require("chromium")
    frames = "".join(f'<iframe width="1200" height="800" srcdoc="{html.escape(page)}"></iframe>' for page in pages)
    host = folder / "host.html"
    host.write_text(_HOST % (frames, function))
    words = ["chromium", *_FLAGS.split(), f"--user-data-dir={folder / 'profile'}", "--dump-dom", host.as_uri()]
    process = subprocess.run(words, capture_output=True, text=True, timeout=240, check=True)
    answers = json.loads(html.unescape(re.search(r'<pre id="answer">(.*?)</pre>', process.stdout, re.DOTALL)[1]))
    assert not any(isinstance(answer, str) for answer in answers), answers
    return answers

"""Reading a report's text in tests."""

import re
from html import unescape

HEADING = r"<h[23]>[\d.]+ (.*?)</h[23]>"


def words(html):
    return " ".join(unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL)).split())


def titles(html):
    return [unescape(title) for title in re.findall(HEADING, html)]


def section(html, title):
    """The words from the first numbered heading with this title to the next heading."""
    return words(re.split(HEADING, html)[2 * titles(html).index(title) + 2])

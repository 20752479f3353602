"""Reading a report's markup in tests."""

import io
import re
from dataclasses import replace
from html import unescape

from fuzzytransport.display.content.captions import Captions
from fuzzytransport.io.writing.results import Result


def written(item, suffix=".html", span=None, ranges=None, **captions):
    """The bytes of a workbook, or else the text, that `write` would save."""
    stream = io.BytesIO()
    result = replace(Result.of(item, span), ranges=ranges, captions=Captions.of(**captions))
    result.write(stream, suffix)
    return stream.getvalue() if suffix == ".xlsx" else stream.getvalue().decode()


def section(page, anchor):
    """A section, or one table of it with its heading."""
    ends = {"section": "</section>", "div": '</section>|<div id="'}
    kind, rest = re.search(f'<(section|div) id="{anchor}"[^>]*>(.*)', page, re.DOTALL).groups()
    return re.split(ends[kind], rest, maxsplit=1)[0]


def anchors(page):
    return re.findall('<section id="(.*?)"', page)


def plain(markup):
    return " ".join(unescape(re.sub("<[^>]+>", " ", re.sub("</?code>", "", markup))).split())


def rows(markup):
    lines = re.findall("<tr[^>]*>(.*?)</tr>", markup)
    return [list(map(plain, re.findall("<t[dh][^>]*>(.*?)</t[dh]>", line))) for line in lines]


def findings(page):
    """The sentences of the summary, by topic."""
    found = re.findall("<h3>(.*?)</h3><p>(.*?)</p>", section(page, "summary"))
    return {topic: plain(text) for topic, text in found}


def after_chances(page):
    return re.sub('<dl class="ft-totals ft-chances".*?</dl>', "", section(page, "summary"))


def totals(page):
    """The totals of the summary that follow any chances, by label."""
    found = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", after_chances(page))
    return {label: plain(value) for label, value in found}


def summary_table(book, heading):
    """The header and the rows of a table on a workbook's first sheet."""
    rows = list(book["Summary"].values)
    below = rows[[x[:2] for x in rows].index((heading, None)) + 1 :]
    return below[: [x[1] for x in below].index(None)]

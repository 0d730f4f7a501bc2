"""A MkDocs hook that turns the manual's TeX into MathML, which a browser shows without a script.

The pages write mathematics as git hosts read it: between dollar signs, or in a ``math`` block.
"""

import html
import re

from latex2mathml.converter import convert

INLINE = re.compile(r'<span class="arithmatex">\\\((.*?)\\\)</span>', re.DOTALL)
BLOCK = re.compile(r'<pre[^>]*><code class="language-math">(.*?)</code></pre>', re.DOTALL)


def on_page_content(content: str, **_: object) -> str:
    content = INLINE.sub(lambda found: convert(html.unescape(found[1])), content)
    return BLOCK.sub(lambda found: convert(html.unescape(found[1]), display="block"), content)

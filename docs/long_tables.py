"""A MkDocs hook that adds the references' tables which the pages link to, as pages of the site."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files, InclusionLevel

LINK = re.compile(r"\]\(\.\./(results/reference/[^)]+)\)")


def on_files(files: Files, config: Any) -> Files:
    checkout = Path(config.docs_dir).parent
    pages = files.documentation_pages()
    for path in sorted({path for page in pages for path in LINK.findall(page.content_string)}):
        source = str(checkout / path)
        files.append(
            File.generated(config, path, abs_src_path=source, inclusion=InclusionLevel.NOT_IN_NAV)
        )
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return LINK.sub(r"](\1)", markdown)

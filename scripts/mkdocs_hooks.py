"""MkDocs' hooks. They add the files that the manual links to outside `docs`, and mend the links.

A link is written as it works in the repository, so that the pages also read as plain Markdown.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[1]
SHOWN = (
    "CITATION.cff",
    "config/ensembles.yaml",
    "config/figures.yaml",
    "config/scenarios.yaml",
    "config/sweeps.yaml",
)
# From a path in the repository to the page that shows it.
PAGES = {"README.md": "index.md", "config/README.md": "config.md"} | {
    path: f"files/{Path(path).stem}.md" for path in SHOWN
}
SOURCES = {page: path for path, page in PAGES.items()}
LINKED_FILE = re.compile(r"(?<=\]\()(?!https?:)[^)#]+")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path, page in PAGES.items():
        text = (ROOT / path).read_text(encoding="utf-8")
        content = f"# {path}\n\n```yaml\n{text}```\n" if path in SHOWN else text
        files.append(File.generated(config, page, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    here = page.file.src_uri
    folder = posixpath.dirname(SOURCES.get(here, f"docs/{here}"))

    def on_site(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(folder, link[0]))
        target = PAGES.get(path) or posixpath.relpath(path, "docs")
        return posixpath.relpath(target, posixpath.dirname(here) or ".")

    return LINKED_FILE.sub(on_site, markdown)


def on_post_build(config: MkDocsConfig) -> None:
    """Writes the search index as a script, for docs/theme/search/main.js."""
    index = Path(config.site_dir, "search", "search_index.json")
    script = f"const searchIndex = {index.read_text(encoding='utf-8')};\n"
    index.with_suffix(".js").write_text(script, encoding="utf-8")

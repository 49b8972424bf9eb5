# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes the manual as web pages, for the Help buttons: manual_pages.py CHECKOUT FOLDER."""

import html
import re
import shutil
import sys
from pathlib import Path

import markdown  # type: ignore[import-untyped]

STYLE = """
:root { color-scheme: light dark; font: 1rem/1.5 sans-serif; }
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
img { max-width: 100%; }
pre { overflow-x: auto; }
table { border-collapse: collapse; }
td, th { border-bottom: 1px solid gray; padding: 0.3rem 0.6rem; text-align: left; }
"""
# A comment after a heading names the procedures whose Help opens that section.
HELP_MARK = re.compile(r'<h\d id="([^"]+)">[^\n]*\s*<!-- help: (.*?) -->')


def page(title: str, head: str, body: str) -> str:
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{html.escape(title)}'
        f"</title>{head}</head>\n<body>{body}</body></html>\n"
    )


def convert(source: Path, target: Path) -> None:
    text = source.read_text(encoding="utf-8")
    body: str = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
    body = re.sub(r'(href|src)="docs/', r'\1="', body)
    body = re.sub(r'href="([\w-]+)\.md', r'href="\1.html', body)
    body = re.sub(r'<a href="(?:\.\./|LICENSE)[^"]*">(.*?)</a>', r"\1", body)  # not installed
    title = text.partition("\n")[0].lstrip("# ")
    home = '<nav><a href="index.html">Edgewise</a></nav>\n'
    target.write_text(page(title, f"<style>{STYLE}</style>", home + body), encoding="utf-8")
    for anchor, names in HELP_MARK.findall(body):
        link = f"{target.name}#{anchor}"
        forward = f'<meta http-equiv="refresh" content="0; url={link}">'
        for name in names.split():
            target.with_name(f"plug-in-edgewise-{name}.html").write_text(
                page(title, forward, f'<a href="{link}">{html.escape(title)}</a>'), encoding="utf-8"
            )


def main(checkout: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(checkout / "docs" / "images", folder / "images")
    convert(checkout / "README.md", folder / "index.html")
    for source in (checkout / "docs").glob("*.md"):
        convert(source, folder / f"{source.stem}.html")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))

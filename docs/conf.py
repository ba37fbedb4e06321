"""How Sphinx makes a site of these pages: `tox -e docs`. It needs no network."""

import re
from importlib.metadata import version as installed_version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

project = html_title = "Pivotry"
release = installed_version("pivotry")

extensions = ["myst_parser", "sphinx.ext.autodoc"]
source_suffix = {".md": "markdown"}
exclude_patterns = ["examples"]
# Links to sections are written as for GitHub, and two hyphens begin a flag and are no dash.
myst_heading_anchors = 4
smartquotes = False

# Docstrings mark code as Markdown does.
default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
# Compiled methods have no annotations, and Sphinx spells NumPy's types out over several lines.
autodoc_typehints = "none"
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_css_files = ["site.css"]
html_static_path = ["site.css"]
html_copy_source = html_show_copyright = False

EXAMPLE_SUFFIXES = {".lp", ".mps", ".pxd", ".py", ".toml"}


def keep_lines_apart(app, what, name, thing, options, lines):
    """A docstring's lines such as `size: the number of items` would run into one paragraph."""
    field = re.compile(r"(\w+(?:, \w+)*): (.*)")
    inside = False
    for number, line in enumerate(lines):
        match = field.fullmatch(line)
        inside = bool(line) and (inside or bool(match and number and not lines[number - 1]))
        if inside and match:
            lines[number] = f"- `{match[1]}`: {match[2]}"
        elif inside:
            lines[number] = f"  {line}"


def skip_internal(app, what, name, thing, skip, options):
    """Leave out the members whose docstrings end by saying that they are internal."""
    return True if (getattr(thing, "__doc__", None) or "").endswith("Internal.") else None


def add_menu(app, name, source):
    """The lists of links in index.md become the menu, so that the page stays plain Markdown."""
    if name == "index":
        for section in source[0].split("\n## ")[1:]:
            links = re.findall(r"^- \[(.*?)\]\((.*?)\.md\)", section, re.MULTILINE)
            entries = "".join(f"{title} <{page}>\n" for title, page in links)
            caption = section.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def pack_folders(app, name, source):
    """A site cannot show a folder of examples, so a link to one becomes a link to its archive."""

    def pack(link):
        text, folder = link.groups()
        root = Path(app.srcdir, folder)
        with ZipFile(Path(app.outdir, f"{root.name}.zip"), "w", ZIP_DEFLATED) as archive:
            for file in sorted(root.rglob("*")):
                inner = file.relative_to(root.parent)
                if file.suffix in EXAMPLE_SUFFIXES and "build" not in inner.parts:
                    archive.write(file, inner)
        return f'<a href="{root.name}.zip">{text}</a>'

    source[0] = re.sub(r"\[([^]]+)\]\((examples(?:/[\w-]+)?)\)", pack, source[0])


def setup(app):
    app.connect("autodoc-process-docstring", keep_lines_apart)
    app.connect("autodoc-skip-member", skip_internal)
    app.connect("source-read", add_menu)
    app.connect("source-read", pack_folders)

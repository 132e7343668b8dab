"""For `extensions = ["wavetop.sphinx"]` in conf.py."""

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.logging import getLogger

from ._command import BuildError, index_site


def _after_build(app: Sphinx, failure: Exception | None) -> None:
    # EPUB and the help formats are HTML too, but no browser is served them.
    if failure is None and app.builder.name in ("html", "dirhtml", "singlehtml"):
        try:
            getLogger(__name__).info(index_site(app.outdir))
        except BuildError as error:
            raise ExtensionError(str(error)) from error


def setup(app: Sphinx) -> dict[str, bool]:
    """Indexes the site after each build."""
    # Last, since other extensions may still write pages.
    app.connect("build-finished", _after_build, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

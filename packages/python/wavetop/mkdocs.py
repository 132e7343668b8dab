"""For `plugins: [wavetop]` in mkdocs.yml."""

from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.plugins import BasePlugin, event_priority, get_plugin_logger

from ._command import BuildError, index_site


class Options(Config):  # type: ignore[no-untyped-call]
    """There are none here: they go into wavetop.toml."""


class Plugin(BasePlugin[Options]):  # type: ignore[no-untyped-call]
    """Indexes the site after each build."""

    # Last, since other plug-ins may still write pages.
    @event_priority(-100)
    def on_post_build(self, *, config: MkDocsConfig) -> None:
        try:
            get_plugin_logger("wavetop").info(index_site(config.site_dir))
        except BuildError as error:
            raise PluginError(str(error)) from error

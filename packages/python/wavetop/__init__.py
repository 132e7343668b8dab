"""Wavetop's command line, with a plug-in for MkDocs and an extension for Sphinx."""

"""The `fofcore` command."""

from fofcore.cli.commands import main

__all__ = ["main"]

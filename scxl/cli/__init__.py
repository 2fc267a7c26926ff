"""The command line."""


def main() -> None:
    """The entry point of the process."""
    from scxl.cli.app import run

    raise SystemExit(run())

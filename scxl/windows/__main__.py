"""What the zip's .cmd files run. It imports late: Set up starts while scxl is still zipped, where
no compiled library can be loaded."""

import io
import sys
from pathlib import Path


def main(action: str, *arguments: str) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    if action == "set-up":
        from scxl.windows.setting_up import set_up

        return set_up(Path(sys.executable).parents[2])
    if action == "remove":
        return _disconnect()
    from scxl.windows.dropping import handle_drop

    return handle_drop(action, arguments)


def _disconnect() -> int:
    """Remove.cmd then deletes the program folder, which a Python inside it cannot."""
    from scxl.cli.app import run
    from scxl.windows.desktop import unregister

    code = run(["uninstall"])
    if not code:
        unregister()
    return code


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""`python -m scxl` is the command `scxl`."""

from scxl.cli import main

if __name__ == "__main__":
    main()

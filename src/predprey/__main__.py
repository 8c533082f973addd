"""`python -m predprey` runs the command."""

from predprey.cli import main

if __name__ == "__main__":
    main()

"""`python -m hydrodash`."""

from hydrodash.cli import main

if __name__ == "__main__":
    main()

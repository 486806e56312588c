"""`python -m rhythmlab` is the `rhythmlab` command."""

from rhythmlab.cli.main import main

if __name__ == "__main__":
    main()

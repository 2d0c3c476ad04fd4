"""`python -m cellwarden`."""

from cellwarden.cli import main

raise SystemExit(main())

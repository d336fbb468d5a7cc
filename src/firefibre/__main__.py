"""`python -m firefibre`."""

from firefibre.cli import main

raise SystemExit(main())

"""`python -m firefibre`."""

from firefibre.cli import start

raise SystemExit(start())

"""`python -m pucalc`."""

from pucalc.cli.main import run

run()

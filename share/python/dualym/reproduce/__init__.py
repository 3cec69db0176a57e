"""The tables and figures of share/scripts/reproduce."""

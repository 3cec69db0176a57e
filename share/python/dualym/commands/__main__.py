"""Usage: __main__.py COMMAND [ARGUMENT...]. Unlike `python -m`, it imports nothing from the user's folder."""

import importlib
import sys

sys.exit(importlib.import_module(f"dualym.commands.{sys.argv.pop(1)}").main())

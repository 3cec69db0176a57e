"""Calls dualym-plot and dualym-fit in this process, which saves importing Matplotlib for each figure."""

import importlib
import io
import subprocess
import warnings
from contextlib import redirect_stderr, redirect_stdout
from unittest import mock


def tool(name, arguments, status=0):
    words = [f"dualym-{name}", *map(str, arguments.split() if isinstance(arguments, str) else arguments)]
    main = importlib.import_module(f"dualym.commands.{name}").main
    out, errors = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(errors), mock.patch("sys.argv", words), warnings.catch_warnings():
        try:
            returned = main()
        except SystemExit as stop:
            returned = stop.code
    assert returned == status, out.getvalue() + errors.getvalue()
    return subprocess.CompletedProcess(words, returned, out.getvalue(), errors.getvalue())

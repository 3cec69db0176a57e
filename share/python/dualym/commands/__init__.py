"""The command-line programs: dualym-NAME is the module NAME."""

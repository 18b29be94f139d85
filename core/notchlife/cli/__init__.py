"""The command line. Each command is one module, and imports what is slow only when it runs."""

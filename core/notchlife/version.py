"""The release number, for the package and its wheel."""

VERSION = "0.1.0"

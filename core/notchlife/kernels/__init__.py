"""Compiled building blocks that several methods share. They import nothing but each other."""

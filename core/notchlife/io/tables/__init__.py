"""Columns of numbers from text, spreadsheet, NumPy and RPC III files: histories, block programs and test results."""

"""Logs as one HTML page and a SQLite database. A log is read twice and never held in memory."""

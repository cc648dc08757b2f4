"""Rows for people: tables, plain words, exports, plots and the HTML report."""

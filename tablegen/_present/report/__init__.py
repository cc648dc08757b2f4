"""The self-contained HTML report. `page.render` puts the data, style and scripts in one file."""

"""From what users type to checked scenarios. `load.load_config` is the way in for files."""

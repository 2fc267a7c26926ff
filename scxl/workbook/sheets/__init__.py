"""How each sheet is laid out. What is drawn here stays; only blocks are rewritten."""

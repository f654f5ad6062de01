# Praat runs this at start-up. `tvar-nb plugin install` put it here; `tvar-nb plugin uninstall` removes it.
Add action command: "Sound", 1, "", 0, "", 0, "Annotate with tvar-nb...", "", 0, "@SCRIPT@"
Add action command: "Sound", 1, "TextGrid", 1, "", 0, "Annotate with tvar-nb...", "Draw...", 0, "@SCRIPT@"

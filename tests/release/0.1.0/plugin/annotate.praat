# Hands the selected Sound (and TextGrid) to tvar-nb, and reads back what it makes.
# Everything travels in files, so that no name or label passes through a command line.

form Annotate with tvar-nb
    comment Tiers to add (to a copy of the TextGrid, if one is selected):
    boolean Formant_changes 1
    boolean Glottal_instants 1
    boolean Boundaries 0
    boolean Replace_earlier_tiers 0
    comment Other objects to make:
    boolean Formant 0
    boolean PointProcess_of_closures 0
    comment Settings (leave a field empty for the default):
    sentence False_alarm_rate
    sentence Formant_ceiling_(Hz)
    sentence Channel
    comment With a TextGrid, analyse only these intervals (commas between labels):
    sentence Tier
    sentence Labels
endform

python$ = "@PYTHON@"

if numberOfSelected ("Sound") <> 1 or numberOfSelected ("TextGrid") > 1
    exitScript: "Select one Sound, or one Sound and its TextGrid."
endif
if not fileReadable (python$)
    exitScript: "tvar-nb has moved from ", python$, ". Run ""tvar-nb plugin install"" again."
endif
sound = selected ("Sound")
name$ = selected$ ("Sound")
grid = 0
if numberOfSelected ("TextGrid")
    grid = selected ("TextGrid")
endif

stem$ = temporaryDirectory$ + "/tvar-nb-" + string$ (randomInteger (1, 1e15))
writeFile: stem$ + ".form", "name=", name$, newline$,
... "changes=", formant_changes, newline$,
... "glottal=", glottal_instants, newline$,
... "boundaries=", boundaries, newline$,
... "replace=", replace_earlier_tiers, newline$,
... "formants=", formant, newline$,
... "closures=", pointProcess_of_closures, newline$,
... "false_alarm=", false_alarm_rate$, newline$,
... "ceiling=", formant_ceiling$, newline$,
... "channel=", channel$, newline$,
... "tier=", tier$, newline$,
... "labels=", labels$, newline$
# Praat's own binary format keeps the time axis, and samples beyond 1.
selectObject: sound
Save as binary file: stem$ + ".Sound"
if grid
    selectObject: grid
    Save as text file: stem$ + ".given"
    plusObject: sound
endif

# Some versions of Praat ignore the exit code, so the files say how it went.
if windows
    # There, older versions' runSubprocess does nothing. cmd.exe takes off the outer quotes.
    q$ = """"
    nocheck runSystem: q$, q$, python$, q$, " -P -m tvar_nb.cli.main plugin run ", q$, stem$, q$, q$
else
    nocheck runSubprocess: python$, "-P", "-m", "tvar_nb.cli.main", "plugin", "run", stem$
endif
deleteFile: stem$ + ".form"
deleteFile: stem$ + ".Sound"
deleteFile: stem$ + ".given"

if fileReadable (stem$ + ".error")
    message$ = readFile$ (stem$ + ".error")
    deleteFile: stem$ + ".error"
    exitScript: "tvar-nb: ", message$, newline$
elsif not fileReadable (stem$ + ".done")
    exitScript: "tvar-nb stopped without a result. Save the Sound, and run ",
    ... """tvar-nb annotate"" on it in a terminal to see why.", newline$
endif

made = 0
@fetch: "TextGrid"
@fetch: "Formant"
@fetch: "PointProcess"
selectObject: made [1]
for k from 2 to made
    plusObject: made [k]
endfor
warnings$ = readFile$ (stem$ + ".done")
deleteFile: stem$ + ".done"
if index (warnings$, "Warning")
    appendInfo: warnings$
endif

procedure fetch: .class$
    if fileReadable (stem$ + "." + .class$)
        made += 1
        made [made] = Read from file: stem$ + "." + .class$
        Rename: name$ + "_tvar"
        deleteFile: stem$ + "." + .class$
    endif
endproc

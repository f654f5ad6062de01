"""Describe the public surface of the installed tvar-nb: ``python tests/release/surface.py > FILE``.

Run it on a release, and keep the output as ``VERSION/surface.json``. test_surface.py holds later code to it.
"""

import inspect
import json
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
import soundfile

import tvar_nb as tv
from tvar_nb import notebooks
from tvar_nb.cli.main import main
from tvar_nb.notebooks.exercises import EXERCISES

RELEASED_ANALYSES = "changes,boundaries,glottal,egg,flow,formants,intervals,movement,voice"


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def is_called(thing):
    """Whether users call it. They catch the error, and get a TextGrid from functions."""
    return callable(thing) and thing not in (tv.TvarError, tv.TvarWarning, tv.TextGrid)


def members(thing):
    """The parameters of each method, and the columns, keys or mere presence of each attribute."""
    described = {}
    for name in dir(thing):
        if not name.startswith("_") and not (isinstance(thing, tuple) and name in ("count", "index")):
            value = getattr(thing, name)
            if inspect.ismethod(value):
                described[name] = {"parameters": parameters(value)}
            else:
                described[name] = {"keys": sorted(value)} if isinstance(value, dict) else {}
    if hasattr(thing, "to_dataframe"):
        described["to_dataframe"]["keys"] = list(thing.to_dataframe())
    if hasattr(thing, "add_to"):
        described["add_to"]["keys"] = [tier.name for tier in thing.add_to().tiers]
    return described


def commands(command, name):
    options = {
        flag: {"values": 0 if option.is_flag else option.nargs}
        for option in command.params
        if isinstance(option, click.Option)
        for flag in option.opts
    }
    described = {name: options}
    if isinstance(command, click.Group):
        for word in command.list_commands(None):
            described |= commands(command.get_command(None, word), f"{name} {word}")
    return described


def describe(folder):
    speech, trajectories = tv.synthesize("a i u", egg=True), tv.resonator(400, jump=0.3)
    x, grid = tv.simulate(trajectories), speech.textgrid.with_points("points", [0.1])
    soundfile.write(folder / "take.wav", np.c_[speech.samples, speech.egg], 16000)
    speech.textgrid.save(folder / "take.TextGrid")
    report = tv.annotate(folder, output=folder / "out", find=RELEASED_ANALYSES, tier="phones", figure=True)
    instants, tracks = tv.detect_glottal_instants(speech), tv.track_formants(speech)
    measured = {
        name: getattr(tv, name)(speech, grid, "phones")
        for name in ("glrt_intervals", "measure_movement", "measure_voice")
    }
    results = {
        "detect_glottal_instants": instants,
        "detect_glottal_instants, published": tv.detect_glottal_instants(speech, method="published"),
        "flow": instants.flow(),
        "detect_egg_instants": tv.detect_egg_instants(speech),
        "detect_boundaries": tv.detect_boundaries(speech),
        "detect_formant_changes": tv.detect_formant_changes(speech),
        "detect_movement": tv.detect_movement(speech),
        "track_formants": tracks,
        "annotate": report,
        "outcome": report.outcomes[0],
        "fit": tv.fit(x, p=2),
        "resonances": tv.fit(x, p=2).resonances(),
        "glrt": tv.glrt(x, p=2),
        "brandt": tv.brandt(x, p=2, replicates=19),
        "sliding_glrt": tv.sliding_glrt(x),
        "roc": tv.roc(trajectories, trials=20),
        "select_order": tv.select_order(x),
        "TextGrid": grid,
        "interval tier": grid.tier(1),
        "point tier": grid.tier(2),
        "score_instants": tv.score_instants(speech.closures, instants.closures),
        "score_boundaries": tv.score_boundaries([0.1], [0.1]),
        "synthesize": speech,
        "example": tv.example("whisper"),
        "check": notebooks.check("1.1", 0),
    }
    needs = {"ReviewDashboard": [report.folder]}
    results |= {name: getattr(tv.widgets, name)(*needs.get(name, [])) for name in tv.widgets.__all__}
    modules = {"tv": tv, "widgets": tv.widgets, "notebooks": notebooks}
    public = {
        f"{at}.{name}": getattr(module, name) for at, module in modules.items() for name in module.__all__
    }
    record = json.loads((report.folder / "record.json").read_bytes())
    headings = {name: path.read_text("utf-8").partition("\n")[0] for name, path in report.tables.items()}
    return {
        "names": {
            name: {"parameters": parameters(thing)} if is_called(thing) else {}
            for name, thing in public.items()
        },
        "results": {name: members(result) for name, result in results.items()},
        "tables": {
            **{name: {"keys": list(table)} for name, table in measured.items()},
            **{f"{name}.attrs": {"keys": list(table.attrs)} for name, table in measured.items()},
            "sample": {"keys": list(tracks.sample(grid, "phones"))},
            **{name: {"keys": heading.replace('"', "").split("\t")} for name, heading in headings.items()},
        },
        "run": {
            "files": {"keys": sorted(path.name for path in report.folder.iterdir())},
            "tiers": {
                "keys": [tier.name for tier in tv.read_textgrid(report.folder / "take.TextGrid").tiers]
            },
            "record": {"keys": list(record)},
            "recording": {"keys": list(record["recordings"][0])},
            "used": {name: {"keys": list(used)} for name, used in record["recordings"][0]["used"].items()},
        },
        "commands": commands(main, "tvar-nb"),
        "exercises": {"keys": list(EXERCISES)},
    }


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        surface = describe(Path(scratch))
    sections = (
        f' "{section}": {{\n' + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n }"
        for section, entries in surface.items()
    )
    sys.stdout.write("{\n" + ",\n".join(sections) + "\n}\n")

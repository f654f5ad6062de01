"""How the time grows with ten times the conflicts, rows in a table of speakers, or tiers.

    python benchmarks/growth.py

Each time is the least of three. It fails if any grows more than twelvefold.
"""

import sys
import time
import warnings
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

import tvar_nb as tv
from tvar_nb.textgrid.grid import with_only_tiers
from tvar_nb.textgrid.tiers import new_interval_tier

MOST = 12
RATE, PHONE = 8000, 0.02  # Hz, and seconds

Work = Callable[[], object]


def save_take(path: Path, seconds: float) -> None:
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, 0.01 * np.random.default_rng(0).standard_normal(round(RATE * seconds)), RATE)


def save_tiers(path: str, names: list[str], labels: list[str], shift: float = 0.0) -> None:
    edges = PHONE * np.arange(len(labels) + 1)
    edges[1:-1] += shift
    end = float(edges[-1])
    tiers = [new_interval_tier(name, 0, end, edges[:-1], edges[1:], labels) for name in names]
    with_only_tiers(tv.TextGrid.empty(0, end), tiers).save(path)


def annotate() -> None:
    tv.annotate("take.wav", find="changes", to_time=0.1, progress=False)


def with_conflicts(count: int) -> None:
    save_take(Path("take.wav"), 2 * count * PHONE)
    save_tiers("take.TextGrid", ["phones"], count * ["a", "t"])
    annotate()
    save_tiers("take.TextGrid", ["phones"], count * ["e", "t"])
    copy = tv.read_textgrid("take_tvar.TextGrid")
    phones = copy.tier("phones")
    copy.with_intervals("phones", phones.starts, phones.ends, count * ["o", "t"], replace=True).save(
        copy.name
    )


def conflicts_in_runs(count: int) -> Work:
    with_conflicts(count)

    def work() -> None:
        annotate()
        save_tiers("take.TextGrid", ["phones"], count * ["e", "t"], shift=0.002)
        annotate()

    return work


def conflicts_in_the_editor(count: int) -> Work:
    with_conflicts(count)

    def work() -> None:
        editor = tv.widgets.FormantDashboard("take.wav", detector="changes")
        (other,) = editor.widget.children[0].frame["conflicts"]["nearest"]["others"]
        arguments = {"name": other["name"], "for_other": True, "everywhere": True}
        editor._answer({"view": "", "number": 1, "kind": "settle", "arguments": arguments}, [])
        assert editor.widget.children[0].frame["conflicts"] is None
        editor._close()

    return work


def speaker_rows(heading: str, cell: str) -> Callable[[int], Work]:
    def prepare(count: int) -> Work:
        for number in range(count):
            Path("corpus").mkdir(exist_ok=True)
            Path(f"corpus/s{number}_1.wav").touch()
            save_tiers(f"corpus/s{number}_1.TextGrid", ["phones"], ["a", "t"])
        rows = (f"{cell.format(number)},{20 + number % 50}" for number in range(count))
        Path("people.csv").write_text("\n".join([f"{heading},age", *rows]), "utf-8")
        return lambda: tv.annotate(
            "corpus", speakers="people.csv", find="formants", vowels=True, dry_run=True
        )

    return prepare


def tiers(name: str) -> Callable[[int], Work]:
    def prepare(count: int) -> Work:
        save_take(Path("take.wav"), 50 * PHONE)
        names = ["phones", *map(name.format, range(count))]

        def work() -> None:
            for label in "ae":
                save_tiers("take.TextGrid", names, 25 * [label, "t"])
                tv.annotate("take.wav", find="boundaries,formants", tier=1, progress=False)

        return work

    return prepare


def speakers_in_turn(count: int) -> Work:
    save_take(Path("take.wav"), end := 2 * count * PHONE)
    edges = PHONE * (2 * np.arange(count)[:, None] + [0, 1, 2])
    turns = [
        new_interval_tier(f"S{k} - phones", 0, end, each[:-1], each[1:], "at") for k, each in enumerate(edges)
    ]
    with_only_tiers(tv.TextGrid.empty(0, end), turns).save("take.TextGrid")
    return lambda: tv.annotate("take.wav", find="formants", tier=1, progress=False)


CASES = {
    "conflicts, in two runs": (conflicts_in_runs, 400),
    "conflicts, in the editor": (conflicts_in_the_editor, 400),
    "rows by speaker, with as many recordings": (speaker_rows("speaker", "s{}_1"), 200),
    "rows by file, with as many recordings": (speaker_rows("file", "s{}_1.wav"), 200),
    "rows with wildcards, with as many recordings": (speaker_rows("file", "*s{}_*"), 200),
    "tiers": (tiers("notes {}"), 100),
    "tiers of speakers in chorus": (tiers("S{} - phones"), 100),
    "tiers of speakers in turn": (speakers_in_turn, 100),
}


def seconds(prepare: Callable[[int], Work], count: int) -> float:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch, chdir(scratch):
        work, start = prepare(count), time.perf_counter()
        work()
        return time.perf_counter() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore", tv.TvarWarning)
    ratios = []
    for name, (prepare, count) in CASES.items():
        few, many = (min(seconds(prepare, each) for _ in range(3)) for each in (count, 10 * count))
        ratios.append(many / few)
        print(f"{count} {name}: {few:.2f} s; ten times as many: {many:.2f} s, {ratios[-1]:.1f} times as long")
    sys.exit(max(ratios) > MOST)

"""The time and memory of a vowel study of 200 and of 2,000 recordings. Linux only.

    python benchmarks/corpus_growth.py [COUNT...]

Each recording is a synthetic word of three vowels, and each speaker has 50.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import soundfile

import tvar_nb as tv

PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
RUN = f"import atexit; atexit.register(lambda: {PEAK}); from tvar_nb.cli.main import main; main()"


def study(corpus: Path) -> str:
    flags = "--find", "formants,movement,voice", "--vowels", "--quiet"
    start = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, "-c", RUN, "annotate", corpus, *flags]))
    return f"{time.perf_counter() - start:.1f} s and {kilobytes / 1000:.0f} MB in the first process"


if __name__ == "__main__":
    words = [tv.synthesize("i a ou", pitch=100 + k, duration=0.15, seed=k) for k in range(50)]
    for count in map(int, sys.argv[1:] or (200, 2000)):
        with TemporaryDirectory() as scratch:
            for number in range(count):
                word, path = words[number % 50], Path(scratch, "corpus", str(number // 50), f"{number}.wav")
                path.parent.mkdir(parents=True, exist_ok=True)
                soundfile.write(path, word.samples, 16000)
                word.textgrid.save(path.with_suffix(".TextGrid"))
            corpus = Path(scratch, "corpus")
            print(f"{count} recordings: {study(corpus)}; resumed, {study(corpus)}", flush=True)
            grid = path.with_suffix(".TextGrid")
            grid.write_text(grid.read_text("utf-8").replace('"a"', '"ɑ"'), "utf-8")
            print(f"After one label is corrected: {study(corpus)}", flush=True)
            if '"ɑ"' not in Path(scratch, "corpus_tvar", "vowels.tsv").read_text("utf-8"):
                sys.exit("The correction has not reached the table.")

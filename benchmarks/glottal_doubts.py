"""Whether a closure's confidence is its chance, and how many errors the doubtful stretches hold."""

import numpy as np
import pandas as pd
from glottal_corpus import Take, detect, read_groups, spoilt

from tvar_nb.speech.glottal.detector import Detection
from tvar_nb.speech.glottal.doubt import WRONG, nearest
from tvar_nb.speech.glottal.features import RATE
from tvar_nb.speech.scoring import PRECISE
from tvar_nb.support.arrays import within

BINS = [0, 0.3, 0.5, 0.7, 0.9, 1]


def marks_of(take: Take, found: Detection) -> pd.DataFrame:
    distances = nearest(take.marks[:, 0], found.cycles.closures)[1]
    return pd.DataFrame({"confidence": found.cycles.confidence, "precise": distances <= PRECISE})


def by_confidence(marks: pd.DataFrame) -> pd.DataFrame:
    bins = marks.groupby(pd.cut(marks.confidence, BINS, include_lowest=True), observed=True)
    return bins.mean().assign(share=bins.size() / len(marks))


def errors_of(take: Take, found: Detection) -> dict[str, float]:
    """An error is a mark with no reference closure within WRONG, or the reverse."""
    ours, theirs = found.cycles.closures, take.marks[:, 0]
    errors = np.r_[ours[nearest(theirs, ours)[1] > WRONG], theirs[nearest(ours, theirs)[1] > WRONG]]
    return {
        "seconds": len(take.x) / RATE,
        "doubted seconds": np.diff(found.doubts).sum(),
        "marks": len(ours),
        "doubted marks": within(found.doubts, ours).sum(),
        "errors": len(errors),
        "doubted errors": within(found.doubts, errors).sum(),
    }


def main() -> None:
    clean = read_groups(__doc__)
    rows, marks = {}, {}
    for name, takes in (clean | spoilt(clean)).items():
        found = [(take, detect(take)) for take in takes]
        marks[name] = pd.concat([marks_of(*pair) for pair in found])
        sums, bins = pd.DataFrame([errors_of(*pair) for pair in found]).sum(), by_confidence(marks[name])
        rows[name] = {
            "confidence": marks[name].confidence.mean(),
            "precise": marks[name].precise.mean(),
            "calibration error": abs(bins.confidence - bins.precise) @ bins.share,
            "errors a mark": sums["errors"] / sums["marks"],
            **{
                f"{kind} doubted": sums[f"doubted {kind}"] / sums[kind]
                for kind in ("seconds", "marks", "errors")
            },
        }
    print((100 * pd.DataFrame(rows).T).round(1).to_string())
    print((100 * by_confidence(pd.concat(marks[name] for name in clean))).round(1).to_string())


if __name__ == "__main__":
    main()

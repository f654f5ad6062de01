"""``tvar-nb demo``."""

from pathlib import Path

import click

from ..support.files import unused_folder

_FILES = ["demo.wav", "demo.TextGrid", "demo_tvar.TextGrid", "demo.png"]


@click.command()
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="DIR", help="[default: tvar-nb-demo]"
)
def demo(output: Path | None) -> None:
    """Synthesise some speech and annotate it. Needs no files."""
    import soundfile

    from ..analysis.changes import detect_formant_changes
    from ..analysis.figures import overview
    from ..analysis.glottal import detect_glottal_instants
    from ..analysis.inputs import open_recording
    from ..analysis.synthetic import synthesize
    from ..speech.scoring import score_instants
    from ..support.files import replacing

    folder = unused_folder(output, "tvar-nb-demo", _FILES)
    sound, phones, marked, picture = (folder / name for name in _FILES)
    speech = synthesize("_ a ai t u _", pitch=(135, 95), duration=0.25, snr=50)
    with replacing(sound) as scratch:
        soundfile.write(scratch, speech.samples, int(speech.sampling_frequency), format="WAV")
    recording = open_recording(sound)
    changes, instants = detect_formant_changes(recording), detect_glottal_instants(recording)
    speech.textgrid.save(phones)
    instants.add_to(changes.add_to(speech.textgrid)).save(marked)
    with replacing(picture) as scratch:
        overview(recording, [changes, instants], speech.textgrid).savefig(scratch, format="png", dpi=120)

    score = score_instants(speech.closures, instants.closures)
    click.echo(
        f"In a synthetic /a ai t u/: {len(changes.times)} formant changes, {len(instants.closures)} glottal "
        f"closures and {len(instants.openings)} openings.\n"
        f"The synthesiser made {len(speech.closures)} closures; the marks lie {1000 * score.rmse:.2f} ms "
        "from them (RMSE).\n\n"
        f"  {sound}: the recording\n  {phones}: its phones\n"
        f"  {marked}: the phones with the marks added\n  {picture}: a figure\n\n"
        "Next:\n"
        "  open demo.wav and demo_tvar.TextGrid in Praat, select both and press View & Edit\n"
        "  tvar-nb annotate YOUR.wav   does this for your own recording\n"
        "  tvar-nb lab                 opens the course and the dashboards\n"
        "  tvar-nb plugin install      adds a button to Praat"
    )

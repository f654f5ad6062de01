"""The labels with which aligners and transcribers mark that a tier's speaker is not speaking."""

import re

_PAUSES = {
    *(
        "sil",
        "sp",
        "pau",
        "eps",
        "silence",
        "silent",
        "pause",
        "noise",
    ),  # HTK, Kaldi, Festival, Charsiu, Praat
    *("h#", "#h"),  # TIMIT
    *("sl", "ns", "br", "cg", "lg", "ls"),  # P2FA and FAVE: silence, noise, breath, cough, laugh, lip smack
    *("iver", "vocnoise", "laugh", "b_trans", "e_trans"),  # Buckeye, whose IVER is the interviewer
    *("dummy", "breath", "laughter", "cough", "music", "nonspeech", "non-speech", "no speech"),
}
_IN_BRACKETS = {"<p>", "<p:>", "<nib>", "<s>", "</s>", "[pad]"}  # WebMAUS, Sphinx, wav2vec
_SIGNS = re.compile(r"[#_+*.…-]+|@@|\(\d*[.,]?\d*\)")  # SPPAS and EasyAlign; conversation analysis
_UNKNOWN_SPEECH = {"spn", "unk", "usb", "oov", "unknown", "xx", "xxx", "sounding", "speech"}
_DRESSED = re.compile(r"[<\[{(!+]*\s*(.*?)(?:_[bies])?\s*[>\]})+]*", re.DOTALL)  # Kaldi adds _B and the like


def is_usual_pause(label: str) -> bool:
    """Whether a plain label is empty, or stands for silence or for a sound that is no speech."""
    label = label.casefold()
    return not label or label in _IN_BRACKETS or _bare(label) in _PAUSES or bool(_SIGNS.fullmatch(label))


def is_unknown_speech(label: str) -> bool:
    """Whether it stands for speech that was not transcribed."""
    return _bare(label.casefold()) in _UNKNOWN_SPEECH


def _bare(label: str) -> str:
    match = _DRESSED.fullmatch(label)
    return match[1] if match else label

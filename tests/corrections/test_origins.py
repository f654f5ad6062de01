"""The note of a copy's origin changes nothing for any reader."""

import parselmouth
import pytest

import tvar_nb as tv
from tvar_nb.corrections.origins import Origin, origin_noted_in, with_origin_noted

ORIGIN = Origin({"0123456789ab": "000000000001", "ffffffffffff": "ffffffffffff"})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_it_is_read_back_and_adds_only_blanks_at_the_end_of_a_line(tmp_path, encoding, line_end):
    text = (
        tv.TextGrid.empty(0, 1).with_points("tones", [0.5], "˥").to_bytes().decode().replace("\n", line_end)
    )
    content = ("\ufeff" * (encoding != "utf-8") + text).encode(encoding)
    (path := tmp_path / "take.TextGrid").write_bytes(content)
    codec = tv.read_textgrid(path).encoding
    path.write_bytes(noted := with_origin_noted(with_origin_noted(content, codec, ORIGIN), codec, ORIGIN))
    assert origin_noted_in(noted, codec) == ORIGIN
    assert origin_noted_in(content, codec) == Origin()
    old, new = ([line.rstrip() for line in each.decode(encoding).splitlines()] for each in (content, noted))
    assert old == new
    assert parselmouth.praat.call(parselmouth.read(str(path)), "Get label of point", 1, 1) == "˥"

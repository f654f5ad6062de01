"""TextGrids, with Praat's own reading as the judge."""

import codecs
import itertools
import os
import pickle
import warnings

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

import tvar_nb as tv
from tvar_nb.analysis.inputs.opening import as_textgrid, open_recording
from tvar_nb.support.files import back_up
from tvar_nb.textgrid import grid as textgrid_module
from tvar_nb.textgrid.grid import parse_textgrid
from tvar_nb.textgrid.pairing import NewTier, check_belongs, with_tiers

LAYOUTS = ["text file", "short text file", "chronological text file", "binary file"]
WORDS = '"IntervalTier"\n"words"\n0\n1\n2\n0\n0.5\n"a"\n0.5\n1\n"b"'

labels = st.text(st.sampled_from('aZ 09"!<>=[]\n\t\\-.éœəʃ声😀'), max_size=6)
inner_times = st.lists(st.floats(1e-7, 1.999), max_size=4, unique_by=lambda t: round(t, 7)).map(sorted)


def short(*tiers, count=None):
    head = f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n1\n<exists>\n{count or len(tiers)}\n'
    return head + "\n".join(tiers) + "\n"


def parse(text, codec="utf-8", **options):
    return parse_textgrid(text.encode(codec), "take.TextGrid", **options)


def ours(grid):
    return [(t.name, list(zip(*t.columns, t.labels, strict=True))) for t in grid.tiers]


def praats(grid):
    """The same listing, by asking Praat for one value at a time."""
    tiers = []
    for n in range(1, call(grid, "Get number of tiers") + 1):
        kind, queries = "point", ["time", "label"]
        if call(grid, "Is interval tier", n):
            kind, queries = "interval", ["start time", "end time", "label"]
        items = range(1, call(grid, f"Get number of {kind}s", n) + 1)
        rows = [tuple(call(grid, f"Get {query} of {kind}", n, k) for query in queries) for k in items]
        tiers.append((call(grid, "Get tier name", n), rows))
    return tiers


@st.composite
def praat_grids(draw):
    grid = call("Create TextGrid", 0, 2, "words bell", "bell")
    for time in draw(inner_times):
        call(grid, "Insert boundary", 1, time)
    for k in range(call(grid, "Get number of intervals", 1)):
        call(grid, "Set interval text", 1, k + 1, draw(labels))
    for time in draw(inner_times):
        call(grid, "Insert point", 2, time, draw(labels))
    return grid


@pytest.mark.parametrize("layout", LAYOUTS)
@given(grid=praat_grids(), times=inner_times, label=labels, newline=st.sampled_from(["\n", "\r\n", "\r"]))
def test_reading_and_writing_agree_with_praat(tmp_path_factory, layout, grid, times, label, newline):
    path = tmp_path_factory.getbasetemp() / "property.TextGrid"
    call(grid, f"Save as {layout}", str(path))
    if layout != "binary file":
        data = path.read_bytes()
        codec = "utf-16-be" if data.startswith(codecs.BOM_UTF16_BE) else "utf-8"
        path.write_bytes(data.decode(codec).replace("\r\n", "\n").replace("\n", newline).encode(codec))
    read = tv.read_textgrid(path)
    assert ours(read) == praats(grid) == praats(read.to_praat()) == ours(as_textgrid(grid))
    assert read.to_bytes() == path.read_bytes()

    edges = [0, *times, 2]
    more = read.with_points("new", times, label).with_intervals(
        "words", edges[:-1], edges[1:], label, replace=True
    )
    more.save(path)
    expected = [
        ("words", [(*pair, label) for pair in itertools.pairwise(edges)]),
        praats(grid)[1],
        ("new", [(time, label) for time in times]),
    ]
    assert praats(parselmouth.read(str(path))) == ours(tv.read_textgrid(path)) == expected


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_added_tier_is_written_as_praat_would(tmp_path, layout):
    grid = call("Create TextGrid", 0, 2, "words", "")
    call(grid, "Insert boundary", 1, 1.0)
    call(grid, f"Save as {layout}", str(tmp_path / "before"))
    call(grid, "Insert point tier", 2, "bell")
    for time in (0.25, 1.5):
        call(grid, "Insert point", 2, time, "ding")
    call(grid, f"Save as {layout}", str(tmp_path / "after"))
    written = tv.read_textgrid(tmp_path / "before").with_points("bell", [1.5, 0.25], "ding").to_bytes()
    assert written.split() == (tmp_path / "after").read_bytes().split()


@given(data=st.data(), layout=st.sampled_from(LAYOUTS))
def test_a_damaged_file_is_refused_or_kept_byte_for_byte(tmp_path_factory, data, layout):
    path = tmp_path_factory.getbasetemp() / "damaged.TextGrid"
    call(parse(short(WORDS, WORDS)).to_praat(), f"Save as {layout}", str(path))
    whole = path.read_bytes()
    place = data.draw(st.integers(0, len(whole)))
    damaged = whole[:place] + data.draw(st.binary(max_size=2)) + whole[place + data.draw(st.integers(0, 9)) :]
    with warnings.catch_warnings(action="ignore"):
        try:
            assert parse_textgrid(damaged, "take").to_bytes() == damaged
        except tv.TvarError as error:
            assert str(error).startswith("take")


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode_needs_no_guess(codec):
    text = short(WORDS.replace('"a"', '"ʃœ"'))
    with warnings.catch_warnings(action="error"):
        grid = parse(text, codec).with_points("ə", [])
    assert grid.tiers[0].labels == ("ʃœ", "b")
    assert grid.to_bytes() == short(WORDS.replace('"a"', '"ʃœ"'), '"TextTier"\n"ə"\n0\n1\n0').encode(codec)


@pytest.mark.parametrize(
    ("codec", "said", "label"),
    [
        ("latin-1", "Latin-1", "señor"),
        ("latin-1", "Latin-1", "Über"),
        ("cp1252", "Windows-1252", "l’œuf cassé"),
        ("cp1252", "Windows-1252", "don’t"),
        ("mac-roman", "MacRoman", "café"),
        ("mac-roman", "MacRoman", "größer"),
        ("mac-roman", "MacRoman", "don’t"),
        ("mac-roman", "MacRoman", "aquí"),
    ],
)
def test_an_eight_bit_encoding_is_guessed_aloud(codec, said, label):
    with pytest.warns(tv.TvarWarning, match=f"{said} is assumed"):
        assert parse(short(WORDS.replace('"a"', f'"{label}"')), codec).tiers[0].labels[0] == label


def test_a_named_encoding_is_used_and_widened_only_if_it_must_be():
    with warnings.catch_warnings(action="error"):
        grid = parse(short(WORDS.replace('"a"', '"čaj"')), "cp1250", encoding="windows-1250")
        assert '"ž"'.encode("cp1250") in grid.with_points("new", [0.5], "ž").to_bytes()
    with pytest.warns(tv.TvarWarning, match="saved as UTF-8"):
        wide = grid.with_points("new", [0.5], "ʒ")
    assert [tier.labels[0] for tier in parse_textgrid(wide.to_bytes(), "wide").tiers] == ["čaj", "ʒ"]
    with pytest.raises(tv.TvarError, match="Unknown encoding"):
        parse(short(WORDS), encoding="klingon")


def test_flaws_and_comments_stay():
    flawed = '"IntervalTier" "t" 0 1 3 ! by "me"\n0 0.50 "a"\n0.5 0.5 "sp"\n0.5 1.0 "b" ! the last'
    grid = parse(short(flawed))
    assert grid.tiers[0].labels == ("a", "sp", "b")
    assert flawed.encode() in grid.with_points("new", [0.1]).to_bytes()
    with pytest.warns(tv.TvarWarning, match="Praat cannot hold 1 interval"):
        assert praats(grid.to_praat()) == [("t", [(0, 0.5, "a"), (0.5, 1, "b")])]


@pytest.mark.parametrize("wrong", [short(WORDS.replace("\n2\n", f"\n{n}\n"), WORDS) for n in (0, 1, 30)])
def test_a_wrong_count_is_mended(wrong):
    with pytest.warns(tv.TvarWarning, match="line 12: tier 'words' has 2 intervals"):
        grid = parse(wrong)
    assert grid.with_points("p", []).to_bytes() == parse(short(WORDS, WORDS)).with_points("p", []).to_bytes()


def test_tiers_past_the_stated_number_are_read():
    with pytest.warns(tv.TvarWarning, match="has 2 tiers, not the 1"):
        assert len(parse(short(WORDS, WORDS, count=1)).tiers) == 2


@pytest.mark.parametrize("flag", ["<absent>", "<exists>\n0"])
def test_a_grid_without_tiers_takes_one(tmp_path, flag):
    parse(f'"ooTextFile"\n"TextGrid"\n0\n1\n{flag}\n').with_points("p", [0.5]).save(tmp_path / "out")
    assert praats(parselmouth.read(str(tmp_path / "out"))) == [("p", [(0.5, "")])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (short(WORDS.replace('"a"', '"a')), "line 15: a quoted text does not end"),
        (short(WORDS.replace('"a"', '"say "a" now"')), "line 15: a quoted text does not end"),
        (short(WORDS.replace('"a"', "“a”")), "line 15: .*straight double quotes"),
        (short(WORDS.replace("0.5", "0,5")), "line 14: 0,5 has a decimal comma"),
        (short(WORDS.replace("0.5\n1", "0.5\n0.2")), "line 17: an interval ends at 0.2 s, before"),
        (short(WORDS.replace("0.5\n1", "0.5\n1e999")), "line 17: .*too large"),
        (short(WORDS.replace("IntervalTier", "Tier")), "line 8: tier 1 must be"),
        (short(WORDS)[:-10], "line 15: .*cut short"),
        (short(WORDS, count=2), "line 18: .*cut short"),
        (short(WORDS, count=10**9), "line 7: .*limit of 10,000"),
        (short(WORDS).replace("TextGrid", "Pitch 1"), "holds a Praat Pitch"),
        ("start,end\n0,1\n", "not a TextGrid"),
        ("", "is empty"),
    ],
)
def test_a_malformed_file_gives_line_and_cause(text, message):
    with pytest.raises(tv.TvarError, match=f"take.TextGrid.*{message}"):
        parse(text)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    (tmp_path / "big").write_text(short(WORDS), encoding="utf-8")
    monkeypatch.setattr(textgrid_module, "MOST_BYTES", 50)
    with pytest.raises(tv.TvarError, match="the limit"):
        tv.read_textgrid(tmp_path / "big")


def test_tiers_are_chosen_by_name_or_number():
    grid = parse(short(WORDS, WORDS, WORDS.replace("words", "1")))
    assert grid.tier(2) is grid.tier("2") is grid.tiers[1]
    assert grid.tier("1") is grid.tiers[2]
    for key, message in [("words", "2 tiers named"), ("phones", "no tier 'phones'"), (0, "no tier 0")]:
        with pytest.raises(tv.TvarError, match=f"{message}.*1 'words'.*3 '1'"):
            grid.tier(key)


def test_a_tier_gives_way_only_when_asked():
    grid = tv.TextGrid.empty(0, 1).with_points("ours", [0.5]).with_points("theirs", [0.1])
    with pytest.raises(tv.TvarError, match="may hold corrections"):
        grid.with_points("ours", [0.7])
    replaced = pickle.loads(pickle.dumps(grid)).with_points("ours", [0.7], replace=True)
    assert ours(replaced) == [("ours", [(0.7, "")]), ("theirs", [(0.1, "")])]
    assert grid.tier("ours").times.tolist() == [0.5]


def test_gaps_become_empty_intervals():
    grid = tv.TextGrid.empty(0, 1).with_intervals("t", [0.1 + 0.2, 0.1], [0.6, 0.3], ["b", "a"])
    assert ours(grid) == [("t", [(0, 0.1, ""), (0.1, 0.3, "a"), (0.3, 0.6, "b"), (0.6, 1, "")])]


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("with_points", ([0.5, 0.5],), "two points at 0.5"),
        ("with_points", ([1.5],), "outside"),
        ("with_points", ([np.nan],), "NaN"),
        ("with_points", ([0.5], ["a", "b"]), "1 items but 2 labels"),
        ("with_points", ([0.5], [3]), "must be text"),
        ("with_points", ([0.5], ["a\0"]), "no TextGrid can store"),
        ("with_intervals", ([0, 0.4], [0.5, 1], "a"), "overlap"),
        ("with_intervals", ([0.5], [0.5], "a"), "must end later"),
    ],
)
def test_tiers_that_praat_would_garble_are_refused(method, arguments, message):
    with pytest.raises(tv.TvarError, match=message):
        getattr(tv.TextGrid.empty(0, 1), method)("t", *arguments)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "take.TextGrid"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(tv.TvarError, match="No space left"):
        parse(short(WORDS)).save(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_backups_never_replace_each_other(tmp_path):
    path = tmp_path / "take.TextGrid"
    for content in (b"first", b"second", b"second"):
        path.write_bytes(content)
        back_up(path)
    assert {file.name: file.read_bytes() for file in tmp_path.glob("*.bak")} == {
        "take.TextGrid.bak": b"first",
        "take.TextGrid.2.bak": b"second",
    }


@pytest.mark.filterwarnings("error")
def test_a_grid_may_end_slightly_off_its_recording_or_cover_a_part_of_it():
    recording = open_recording(np.zeros(16000), sampling_frequency=8000)
    for span in [(0, 1.989), (0, 2.011)]:
        check_belongs(tv.TextGrid.empty(*span), recording)
    for span in [(0, 1.5), (0.5, 1.5), (0.5, 2)]:
        with pytest.warns(tv.TvarWarning, match="Check that they belong together"):
            check_belongs(tv.TextGrid.empty(*span), recording)
    for span in [(0, 3), (1, 3)]:
        with pytest.raises(tv.TvarError, match="do not belong together"):
            check_belongs(tv.TextGrid.empty(*span), recording)
    with pytest.warns(tv.TvarWarning, match="1 mark.* at 1.9950 s"):
        grid = with_tiers(
            tv.TextGrid.empty(0, 1.989), [NewTier("t", np.array([1, 1.995]))], recording, replace=False
        )
    assert grid.tier("t").times.tolist() == [1]


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
@pytest.mark.parametrize(
    ("label", "codec", "named"),
    [
        ("café", "latin-1", False),
        ("it’s", "cp1252", False),
        ("Bär", "mac-roman", False),
        ("řeč", "cp1250", True),
    ],
)
def test_stray_bytes_in_utf_8_spoil_nothing_else_and_are_kept(mark, label, codec, named):
    data = mark + short(WORDS).replace('"a"', '"ʃɪp 媽"').encode().replace(b'"b"', f'"{label}"'.encode(codec))
    with pytest.warns(tv.TvarWarning, match=f"apart from a few bytes.*{label}.* in line 18"):
        grid = parse_textgrid(data, "take.TextGrid", encoding=codec if named else None)
    assert grid.tier(1).labels == ("ʃɪp 媽", label) and grid.to_bytes() == data
    assert data[data.index(b'"IntervalTier"') :].strip() in grid.with_points("ə", [0.5]).to_bytes()
    assert call(grid.to_praat(), "Get label of interval", 1, 2) == label


def test_a_named_east_asian_encoding_is_not_taken_for_damaged_utf_8():
    text = short(WORDS).replace('"a"', '"学习语音"').replace('"b"', '"一些"')
    assert parse(text, "gbk", encoding="gbk").tier(1).labels == ("学习语音", "一些")


@pytest.mark.filterwarnings("ignore:.*does not say its encoding")
def test_real_textgrids_are_read_as_praat_reads_them(corpora):
    paths = sorted(corpora.rglob("*.TextGrid"))
    assert paths
    for path in paths:
        grid = tv.read_textgrid(path)
        assert grid.to_bytes() == path.read_bytes()
        seen = ours(as_textgrid(parselmouth.read(str(path))))
        # Praat gives a tier without intervals an empty one.
        assert all(a == b or not a[1] for a, b in zip(ours(grid), seen, strict=True)), path

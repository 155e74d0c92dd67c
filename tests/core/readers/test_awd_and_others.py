import gzip
from datetime import datetime

import numpy as np
import pytest

from actiscope import InputError, analyze, propose_study, read_recording
from actiscope.demo import make_demo
from actiscope.reports.awd import awd_file

AWD = "Zoë\r\n03-Mar-2010\r\n18:01\r\n 4 \r\n40\r\nL123\r\nF\r\n0 , 0.00\r\n410 , 12.50 M\r\n7 , 3.00\r\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="file.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        AWD,
        AWD.encode("cp1252"),
        AWD.encode("utf-16"),
        gzip.compress(AWD.encode()),
        AWD.replace("\r\n", "\r"),
        AWD.replace("\r\n", "\r\r\n"),
        AWD.replace(".", ","),
        AWD.replace("18:01", "06:01:00 PM "),
        AWD.replace("03-Mar-2010", "3-mrt-10"),
        f"\n{AWD}\n\n\x1a",
    ],
)
def test_an_awd_file_however_it_was_saved(read, content):
    recording = read(content)
    assert (recording.start, recording.epoch_s, recording.details.subject_id) == (
        datetime(2010, 3, 3, 18, 1),
        60,
        "Zoë",
    )
    assert (recording.counts.tolist(), recording.channels["light"].tolist()) == ([0, 410, 7], [0, 12.5, 3])
    assert (recording.markers.tolist(), recording.problems) == ([False, True, False], ())


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"", "a.bin", "is empty"),
        (b"\xef\xbb\xbf\r\n", "a.csv", "is empty"),
        (bytes(range(256)) * 20, "a.bin", "not a kind of recording"),
        (b"%PDF-1.4\n1 0 obj", "a.awd", "not a kind of recording"),
        (b"PK\x03\x04" + bytes(200), "a.xlsx", "not a workbook"),
        (gzip.compress(AWD.encode() * 50)[:40], "a.gz", "cut off or damaged"),
        (AWD[:40], "a.awd", "cut off"),
        (AWD.replace(" 4 ", " 3 "), "a.awd", 'line 4: "3" is not a known Actiwatch epoch code'),
        (AWD.replace("410", "4x0"), "a.awd", "line 9: .* is not an activity count"),
        (AWD.replace("03-Mar-2010", "03/04/2010"), "a.awd", "day first or month first"),
        ("bedtime,lights_out,final_wake,get_up\n", "a.csv", "looks like a sleep log"),
        (bytes(range(1, 200)), "subject.AW5", "Open the recording in Actiware, export"),
        (b"\x00\x01\x00\x00Standard Jet DB\x00" + bytes(500), "lab.dat", "database.*Open the recording in Actiware"),
    ],
)
def test_what_cannot_be_opened_gets_one_message_with_its_name_and_cause(read, content, name, message):
    with pytest.raises(InputError, match=rf"^{name}: .*{message}"):
        read(content, name)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_recording(tmp_path / "absent.bin")
    with pytest.raises(InputError, match="it is a folder"):
        read_recording(tmp_path)


def test_an_empty_line_among_the_counts_draws_a_warning(read):
    assert "line 9" in read(AWD.replace("410", "\r\n410")).problems[0]


def test_our_awd_reads_back_and_warns_about_what_it_cannot_hold(read):
    recording, study = make_demo()
    content, warnings = awd_file(analyze(recording, study))
    again = read(content)
    assert (again.start, again.epoch_s) == (recording.start, 30)
    assert np.array_equal(again.counts, np.nan_to_num(recording.counts))
    assert np.array_equal(again.markers, recording.markers)
    assert np.array_equal(again.channels["light"], np.nan_to_num(recording.channels["light"]))
    assert "270 such epochs" in warnings[0]
    assert awd_file(analyze(again, propose_study(again))) == (content, [])

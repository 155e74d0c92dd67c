"""Real GENEActiv files against independent readers and the vendor's own CSV."""

import csv
import json
from datetime import datetime

import numpy as np
import pytest
from pypdf import PdfReader

from actiscope import Recording, analyze, propose_study
from actiscope.readers import geneactiv
from actiscope.readers.source import SourceFile

REFUSED = {
    "Short_header.bin": "cut off inside its header",
    "Zero_data_pages.bin": "no measurements",
    "Not_a_GENEActiv_bin_file.bin": "not from a GENEActiv",
}


def test_the_real_night_gives_the_reference_counts_in_every_epoch(data, real_night):
    with (data / "raw/real-night.counts.csv").open(encoding="utf-8") as file:
        reference = [(row["time"], float(row["counts"])) for row in csv.DictReader(file)]
    assert len(reference) == 5042
    assert [(real_night.time_of(at).isoformat(), count) for at, count in enumerate(real_night.counts)] == reference


def test_the_real_night_has_its_light_and_temperature(data, real_night):
    expected = json.loads((data / "raw/expected.json").read_text())["files"]["real-night.bin"]
    assert real_night.channels["light"].mean() == pytest.approx(expected["light"], abs=1)
    assert real_night.channels["temperature"].mean() == pytest.approx(expected["temperature"], abs=0.01)


def test_still_sleep_in_the_real_night_is_not_taken_for_non_wear(real_night):
    assert analyze(real_night, propose_study(real_night)).nonwear_proposals == ()
    from_counts_alone = Recording(real_night.start, 15, real_night.counts)
    assert analyze(from_counts_alone, propose_study(from_counts_alone)).nonwear_proposals == ()


def test_the_real_night_gives_the_same_night_in_the_csv_and_the_pdf(real_night_path, tmp_path, run):
    log = tmp_path / "log.csv"
    log.write_text("bedtime,lights_out,final_wake,get_up\n,2019-03-22 00:45,,2019-03-22 08:30\n")
    (night,) = run("analyze", real_night_path, "--diary", log).rows
    assert (night["night"], night["source"], night["tib_min"]) == ("2019-03-21", "diary", "465.00")
    assert 400 < float(night["tst_min"]) < 465
    assert run("export", real_night_path, "--diary", log, "--as", "pdf", "-o", tmp_path / "r.pdf").code == 0
    words = " ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages).split()
    assert {night["tst_min"], night["waso_min"], night["efficiency_pct"], night["sleep_start"][11:]} <= set(words)


def test_every_bin_file_agrees_with_other_readers(data, run):
    expected = json.loads((data / "raw/expected.json").read_text())["files"]
    paths = [path for path in sorted((data / "raw").glob("*.bin")) if path.name not in REFUSED]
    assert len(paths) == 13
    for path in paths:
        info, reference = json.loads(run("info", path).out), expected[path.name]
        assert info["samples"] == reference["n"], path.name
        assert info["mean_g"] == pytest.approx(reference["mean_g"], abs=0.0002), path.name
        assert datetime.fromisoformat(info["start"]) == datetime.fromisoformat(reference["first"]), path.name
        last = datetime.fromisoformat(reference["last"])
        last_sample_ms = (datetime.fromisoformat(info["end"]) - last).total_seconds() * 1000
        assert abs(round(last_sample_ms) - round(1000 / info["rate_hz"])) <= 2, path.name


@pytest.mark.parametrize("name", REFUSED)
def test_a_bin_without_usable_data_is_refused_with_its_cause(data, run, name):
    for command in ("info", "analyze"):
        message = run(command, data / "raw" / name).refusal()
        assert name in message
        assert REFUSED[name] in message


def test_a_slow_recording_is_described_but_not_converted(data, run):
    assert "20 Hz" in run("analyze", data / "raw/20Hz_file.bin").refusal()
    assert json.loads(run("info", data / "raw/20Hz_file.bin").out)["rate_hz"] == 20


def test_a_bin_that_ends_mid_page_opens_and_says_so(data, run):
    outcome = run("analyze", data / "raw/GENEActiv_testfile.bin")
    assert outcome.code == 0
    assert "cut off in the middle of a page" in outcome.err


def test_every_sample_equals_the_vendors_csv(data):
    lines = (data / "raw/test_geneactiv.csv").read_text("latin-1").splitlines()[100:]
    vendor = np.array([line.split(",")[1:] for line in lines], dtype=float)
    (load,) = geneactiv.read(SourceFile(data / "raw/test_geneactiv.bin")).blocks
    block = load()
    assert np.abs(np.column_stack(block.axes) - vendor[:, :3]).max() <= 0.0000501
    assert np.array_equal(np.floor(block.light), vendor[:, 3])
    assert np.array_equal(block.button, vendor[:, 4])

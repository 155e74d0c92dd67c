import io
from dataclasses import replace
from datetime import timedelta

import pytest
from pypdf import PdfReader

from actiscope import Study, analyze, propose_study
from actiscope.demo import make_demo
from actiscope.reports.pdf import pdf_file
from actiscope.reports.tables import night_rows
from helpers.make import at, sleeper


def text_of(analysis):
    content, warnings = pdf_file(analysis)
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()), warnings


def test_the_pdf_has_every_number_of_the_nights_table_in_order():
    analysis = analyze(*make_demo())
    text, warnings = text_of(analysis)
    for row in list(night_rows(analysis))[1:]:
        assert " ".join(cell or "–" for cell in row[9:20]) in text
    assert "Synthetic demonstration data" in text
    assert "Not yet reviewed: 8 of 8" in text
    assert warnings == []


def test_a_users_text_stays_text_and_a_lacking_character_is_reported():
    recording, study = make_demo()
    recording = replace(recording, details=replace(recording.details, subject_id="<b>Иванова & Zoë 眠"))
    nights = (replace(study.nights[0], note="=1+1 <font size=90> &amp;"),)
    analysis = analyze(recording, replace(study, nights=nights))
    text, warnings = text_of(analysis)
    assert "<b>Иванова & Zoë [U+7720]" in text
    assert "=1+1 <font size=90> &amp;" in text
    assert warnings[0].endswith("眠")
    heading, row = night_rows(analysis)
    assert row[heading.index("note")] == "'=1+1 <font size=90> &amp;"


@pytest.mark.parametrize("nights", [1, 30, 140])
def test_any_number_of_nights_is_laid_out(nights):
    recording = sleeper(
        [(at("02-02 23:00") + timedelta(d), at("02-03 07:00") + timedelta(d)) for d in range(nights)], epoch_s=120
    )
    text, _ = text_of(analyze(recording, propose_study(recording)))
    assert text.count("Unreviewed") == nights


def test_a_recording_without_nights_says_so_and_shows_its_problems():
    text, _ = text_of(analyze(replace(sleeper([], days=1), problems=("It is cut off.",)), Study()))
    assert "No rest interval was found" in text
    assert "It is cut off." in text

"""Why a file is not opened, and what to do about it."""

from actiscope.readers.source import SourceFile
from actiscope.text.decoding import word_key

IS_SLEEP_LOG = "this looks like a sleep log, not a recording. Open the recording first, then import the log."

_READABLE = (
    "Actiscope reads files of Actiwatch, Actiware, GENEActiv, Axivity, ActiGraph, MotionWatch, Actical and ActTrust, "
    "and tables of times and counts."
)
_HOW_TO_EXPORT = (
    "Only Actiware can read that format. Open the recording in Actiware, export the analysis as a text (CSV) "
    "file with the statistics and the epoch-by-epoch data, and open that file here."
)
_DATABASE_MARKS = (b"Standard Jet DB", b"Standard ACE DB")
_SQL_SERVER_MARKS = (b"TAPE", b"\x01\x0f\x00\x00")


def explain(source: SourceFile) -> str:
    head, suffix = source.head, source.path.suffix.lower()
    # The .AW5 layout is not published, so here the name has to serve.
    if suffix in (".aw5", ".awf"):
        return f"this is one of Actiware's own files ({suffix.upper()}). {_HOW_TO_EXPORT}"
    if head[4:19] in _DATABASE_MARKS or head.startswith(_SQL_SERVER_MARKS) or suffix in (".mdb", ".mdf"):
        return f"this is a database, such as Actiware keeps its recordings in. {_HOW_TO_EXPORT}"
    headings = {word_key(cell) for row in source.head_rows[:10] for cell in row}
    if headings & {"lightsout", "bedtime", "getup"}:
        return IS_SLEEP_LOG
    return f"this is not a kind of recording that can be opened, or it is cut off inside its header. {_READABLE}"

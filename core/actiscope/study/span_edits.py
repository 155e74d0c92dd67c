"""Marking and unmarking stretches of time."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from actiscope.night import Span, SpanKind
from actiscope.study.model import Study

_RIVALS: tuple[set[SpanKind], ...] = ({"forced-sleep", "forced-wake"}, {"off-wrist", "worn"})


def add_span(study: Study, new: Span) -> Study:
    """The newer of two contradicting marks wins where they overlap."""
    spans = [new]
    for span in study.spans:
        if {span.kind, new.kind} in _RIVALS and span.start < new.end and new.start < span.end:
            spans += [replace(span, end=new.start)] if span.start < new.start else []
            spans += [replace(span, start=new.end)] if new.end < span.end else []
        else:
            spans.append(span)
    return replace(study, spans=tuple(spans))


def remove_spans(study: Study, old: Collection[Span]) -> Study:
    return replace(study, spans=tuple(span for span in study.spans if span not in old))


def decide_nonwear(study: Study, proposals: Iterable[Span], *, accept: bool) -> Study:
    for proposal in proposals:
        study = add_span(study, proposal if accept else replace(proposal, kind="worn", label=""))
    return study

"""Ask an FDSN event service for a catalogue, however many requests that takes."""

from __future__ import annotations

import numpy as np

from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import Progress
from .fdsn import AskForLess, Client
from .fdsn_answers import Answer, Gathered
from .fdsn_cache import LIFETIME_HOURS, Page, PageCache
from .fdsn_spans import SECOND, Span, Stride


class Download:
    """Spans of time overlap at their ends. The service includes both, and may round its limits."""

    def __init__(self, client: Client, cache: PageCache, whole: Span, progress: Progress) -> None:
        self.client = client
        self.cache = cache
        self.whole = whole
        self.progress = progress
        self.events = Gathered()
        self._stride = Stride(whole.length)
        self._share_done = 0.0

    def run(self, searches: list[dict[str, str]]) -> Gathered:
        """Every event of some searches. A download that finishes leaves no pages, so the next one is fresh."""
        try:
            missing = [self._resume(search, 1 / len(searches)) for search in searches]
            if self._share_done:
                self.progress.info(
                    Message(
                        "Going on from an unfinished download, which has {count:,} events and {share:.0%} of the span.",
                        count=len(self.events),
                        share=self._share_done,
                    )
                )
            for search, spans in zip(searches, missing):
                self._fetch(search, spans, 1 / len(searches))
        except InputError as error:
            raise InputError(joined([error.message, *self._how_far()], " ")) from None
        for search in searches:
            self.cache.forget(search)
        self.progress.info(
            Message(
                "{count:,} events came in {requests} requests.", count=len(self.events), requests=self.client.requests
            )
        )
        return self.events

    def _resume(self, search: dict[str, str], weight: float) -> list[Span]:
        """Take in the pages of an earlier run, and return the spans that they lack."""
        held = []
        for page in self.cache.pages(search):
            span = Span(max(page.span.start, self.whole.start), min(page.span.end, self.whole.end))
            if span.end > span.start:
                self.events.add(Answer.read(page.body, self.progress.quiet()), within=span)
                held.append(span)
        missing = self.whole.without(held)
        self._count_as_done(self.whole.without(missing), weight)
        return missing

    def _fetch(self, search: dict[str, str], spans: list[Span], weight: float) -> None:
        waiting = spans[::-1]
        while waiting:
            self.progress.report(min(self._share_done, 1))
            span = self._stride.first_of(waiting[-1])
            try:
                body = self.client.ask(search, span)
            except AskForLess as wish:
                self._stride.shorten(span, wish.parts)
                continue
            self._stride.note_answer(span)
            unsure = self._take(Answer.read(body, self.progress), span)
            waiting[-1:] = reversed(unsure + waiting[-1].without([span]))
            done = span.without(unsure)
            self._count_as_done(done, weight)
            for part in done:
                self.cache.keep(search, Page(part, body))

    def _take(self, answer: Answer, span: Span) -> list[Span]:
        """A service may cut an answer short without saying so, so both ends of the span are asked for again."""
        new_events = self.events.add(answer)
        is_full = self.client.is_full(len(answer.table) + len(answer.set_aside))
        if not (new_events or is_full):
            return []
        times = answer.times[~np.isnat(answer.times)]
        if not len(times):
            return span.halves() if is_full or span.length > SECOND else []
        before_first = Span(span.start, min(times.min() + SECOND, span.end))
        after_last = Span(max(times.max(), span.start), span.end)
        if is_full and span in (before_first, after_last):
            return span.halves()
        return [part for part in (before_first, after_last) if part != span and part.end > part.start]

    def _count_as_done(self, spans: list[Span], weight: float) -> None:
        self._share_done += weight * sum(float(span.length / self.whole.length) for span in spans)

    def _how_far(self) -> list[Message]:
        if not self._share_done:
            return []
        reached = Message(
            "The download stopped with {count:,} events and {share:.0%} of the span.",
            count=len(self.events),
            share=min(self._share_done, 0.99),
        )
        if not self.cache.has_pages:
            return [reached]
        return [reached, Message("Run it again within {hours} hours to go on from there.", hours=LIFETIME_HOURS)]

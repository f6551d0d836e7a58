"""Drops the hits whose line shows a word or a phrase that the query excludes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.engines import keys, terms
from indexer.engines.conditions import EVERYTHING, Prefix
from search_api.query import Phrase, Term
from search_api.retrieval.answers import Answer
from search_api.retrieval.clauses import named_pages
from search_api.retrieval.indexed import IndexedTokens
from search_api.retrieval.phrases import in_sequence, near_each_other
from search_api.retrieval.tiers import Tier
from search_api.scope import View


def without_unwanted(view: View, unwanted: Sequence[Phrase], answer: Answer) -> Answer:
    for phrase in unwanted:
        answer = answer.fetched()
        only = named_pages(np.unique(answer.table.pages))
        words = [Answer(rest=_shown(view, term).narrowed(only)).fetched() for term in phrase.terms]
        tables = [word.table for word in words]
        if all(map(len, tables)):
            found = near_each_other(tables, phrase.slop) if phrase.slop else in_sequence(tables)
            is_excluded = np.isin(keys.line_of(answer.table.rows["id"]), keys.line_of(found.rows["id"]))
            answer = replace(answer, table=answer.table.taken(~is_excluded)).with_gaps_of(words)
    return answer


def _shown(view: View, term: Term) -> IndexedTokens:
    shown = terms.shown_term(term.word)
    return IndexedTokens(view, [Tier(Prefix(shown) if term.is_prefix else shown, 1.0)], EVERYTHING)

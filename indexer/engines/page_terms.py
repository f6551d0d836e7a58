"""Stored pages as the engine takes them. Their new words enter the vocabulary on the way."""

from collections import Counter
from collections.abc import Iterator, Sequence

from indexer.catalogue import lines, vocabulary
from indexer.catalogue.pages import StoredPage
from indexer.catalogue.sqlite import Database
from indexer.engines import terms
from indexer.engines.contract import PageTerms

_PLAINLY_READ = 0.8


def terms_of(db: Database, batch: Sequence[StoredPage]) -> list[PageTerms]:
    languages = dict.fromkeys(page.language for page in batch)
    return [own for code in languages for own in _in_one_language(db, [p for p in batch if p.language == code], code)]


def _in_one_language(db: Database, batch: Sequence[StoredPage], language: str) -> Iterator[PageTerms]:
    tokens = [{line: terms.tokens(line.spellings) for line in lines.of_page(db, page.id)} for page in batch]
    plain = Counter[str]()
    for page_tokens in tokens:
        plain.update(
            {t.text for line, own in page_tokens.items() for t in own if line.words[t.first].confidence > _PLAINLY_READ}
        )
    words = {token.text for page_tokens in tokens for own in page_tokens.values() for token in own}
    of_word = {word: terms.text_terms(word, own) for word, own in vocabulary.learn(db, words, language).items()}
    with db.transaction():
        vocabulary.note_seen(db, plain, language)
    for page, page_tokens in zip(batch, tokens, strict=True):
        yield PageTerms(
            page.id,
            {
                line.id: terms.line_terms(
                    line, page, [term for token in own for term in of_word[token.text]] + terms.pair_terms(own)
                )
                for line, own in page_tokens.items()
            },
        )

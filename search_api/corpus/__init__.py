"""The library as a corpus: words in context, word counts and suggestions."""

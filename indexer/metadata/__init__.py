"""What is said of documents and words: records, suggested titles and synonyms."""

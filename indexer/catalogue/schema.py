"""The catalogue's tables. `MIGRATIONS[n]` takes a library from format n to n + 1; released steps never change."""

_COMPUTED = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE documents (
    id TEXT PRIMARY KEY,
    location BLOB NOT NULL UNIQUE,  -- the file, or the folder of single images
    name TEXT NOT NULL,
    readers TEXT NOT NULL DEFAULT 'auto',
    language TEXT,                  -- as asked for; each page has its own as found
    model TEXT,                     -- a file in the library's models folder
    removed INTEGER NOT NULL DEFAULT 0,
    restricted INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    document TEXT NOT NULL REFERENCES documents,
    path BLOB NOT NULL UNIQUE,
    size INTEGER NOT NULL,
    changed INTEGER NOT NULL,
    digest TEXT NOT NULL,
    missing INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX files_by_digest ON files (digest);
CREATE INDEX files_by_document ON files (document);

CREATE TABLE refusals (path BLOB NOT NULL, cause TEXT NOT NULL, PRIMARY KEY (path, cause)) WITHOUT ROWID;

CREATE TABLE pages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    file INTEGER NOT NULL REFERENCES files,
    number INTEGER NOT NULL,        -- from 1, within the file
    address TEXT NOT NULL,
    position INTEGER,               -- from 1, within the document; NULL once the file no longer has the page
    recipe TEXT,                    -- what it was read from and with; NULL until then
    failure TEXT,
    width INTEGER, height INTEGER, quarter_turns INTEGER, negative INTEGER,
    language TEXT, quality REAL, regions TEXT,
    revision INTEGER NOT NULL DEFAULT 0,
    indexed INTEGER NOT NULL DEFAULT 0,  -- the revision that the engine holds
    UNIQUE (file, address)
);
CREATE INDEX pages_to_index ON pages (id) WHERE indexed != revision;

CREATE TABLE lines (
    id INTEGER PRIMARY KEY,         -- its page's id times 4096, plus its place in reading order
    region INTEGER NOT NULL,
    track TEXT NOT NULL,
    words BLOB NOT NULL,
    letters BLOB NOT NULL,
    shapes BLOB NOT NULL,
    corrected BLOB                  -- words that follow from the corrections table
);

CREATE TABLE vocabulary (
    word TEXT NOT NULL, language TEXT NOT NULL,
    stems TEXT NOT NULL, lemmas TEXT NOT NULL, roots TEXT NOT NULL,  -- empty for the word itself
    seen INTEGER NOT NULL DEFAULT 0,  -- roughly, on how many pages it was plainly read
    PRIMARY KEY (word, language)
) WITHOUT ROWID;

CREATE TABLE concordance_pages (
    page INTEGER PRIMARY KEY REFERENCES pages,
    made_from TEXT NOT NULL,        -- the page's text and the pattern, hashed
    entries TEXT NOT NULL
);
"""

# What people typed is tied to a page and a place on it, in fractions of the page's size.
_TYPED = """
CREATE TABLE corrections (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    page INTEGER NOT NULL REFERENCES pages,
    track TEXT NOT NULL,
    text TEXT,                      -- NULL in a row that undoes another
    author TEXT NOT NULL,
    made TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    undoes INTEGER REFERENCES corrections
);
CREATE INDEX corrections_by_page ON corrections (page);

CREATE TABLE marks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    page INTEGER NOT NULL REFERENCES pages,
    box TEXT NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('right', 'wrong', 'keyword')),
    text TEXT NOT NULL,
    folded TEXT NOT NULL
);
CREATE INDEX marks_by_text ON marks (folded);
CREATE INDEX marks_by_page ON marks (page);

CREATE TABLE decisions (
    id INTEGER PRIMARY KEY,
    first_page INTEGER NOT NULL REFERENCES pages, first_x REAL NOT NULL, first_y REAL NOT NULL,
    second_page INTEGER NOT NULL REFERENCES pages, second_x REAL NOT NULL, second_y REAL NOT NULL,
    accepted INTEGER NOT NULL
);

CREATE TABLE records (
    document TEXT PRIMARY KEY REFERENCES documents,
    title TEXT NOT NULL, author TEXT NOT NULL, category TEXT NOT NULL, year TEXT NOT NULL
) WITHOUT ROWID;

CREATE TABLE title_lessons (
    document TEXT NOT NULL REFERENCES documents, field TEXT NOT NULL,
    differences TEXT NOT NULL,      -- between the clues of the confirmed text and of each other on its page
    PRIMARY KEY (document, field)
);

CREATE TABLE concordances (document TEXT PRIMARY KEY REFERENCES documents, pattern TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE undone_repairs (
    page INTEGER NOT NULL REFERENCES pages, x REAL NOT NULL, y REAL NOT NULL,
    original TEXT NOT NULL,
    PRIMARY KEY (page, x, y, original)
) WITHOUT ROWID;

CREATE TABLE synonyms (
    synset TEXT NOT NULL, folded TEXT NOT NULL, word TEXT NOT NULL,
    PRIMARY KEY (synset, folded)
) WITHOUT ROWID;
CREATE INDEX synonyms_by_word ON synonyms (folded);

CREATE TABLE accounts (name TEXT PRIMARY KEY, role TEXT NOT NULL, password TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE tokens (
    digest TEXT PRIMARY KEY,
    account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
    expires INTEGER                 -- NULL for an API token
) WITHOUT ROWID;
"""

_FORMAT_2 = """
ALTER TABLE documents ADD COLUMN provenance TEXT;  -- as JSON: what its IIIF manifest says of it
CREATE INDEX documents_hidden ON documents (id) WHERE removed OR restricted;
CREATE INDEX pages_by_position ON pages (file, position);

ALTER TABLE pages ADD COLUMN label TEXT;         -- its number as a reader would cite it; it follows from the rest
ALTER TABLE pages ADD COLUMN stated_label TEXT;  -- by its PDF or manifest
ALTER TABLE pages ADD COLUMN printed TEXT;       -- as JSON: what might be the number printed on it
ALTER TABLE pages ADD COLUMN labelled INTEGER NOT NULL DEFAULT 0;  -- the revision that `printed` is from
CREATE INDEX pages_to_label ON pages (id) WHERE labelled != revision;
CREATE TABLE numberings (  -- typed: how pages are counted from this one on
    page INTEGER PRIMARY KEY REFERENCES pages,
    style TEXT NOT NULL, first TEXT NOT NULL, two_pages INTEGER NOT NULL
);
-- So that the next indexing run looks into each PDF for its labels and bookmarks. No page is read again.
UPDATE files SET changed = 0 WHERE lower(CAST(substr(path, -4) AS TEXT)) = '.pdf';

ALTER TABLE records ADD COLUMN volume TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN issue TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN editor TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN translator TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN publisher TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN place TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN date TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN holding_library TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN shelfmark TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN rights TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN note TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN calendar TEXT NOT NULL DEFAULT '';

CREATE TABLE collections (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,            -- an account's name; a private site has an owner but no accounts
    name TEXT NOT NULL,
    UNIQUE (owner, name)
);
CREATE TABLE kept_passages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    collection INTEGER NOT NULL REFERENCES collections ON DELETE CASCADE,
    page INTEGER NOT NULL REFERENCES pages,
    box TEXT NOT NULL,
    quotation TEXT NOT NULL, checked INTEGER NOT NULL,  -- as when it was kept
    note TEXT NOT NULL,
    UNIQUE (collection, page, box)
);

CREATE TABLE bookmarks (  -- a PDF's, or a manifest's ranges, in their order
    id INTEGER PRIMARY KEY,
    page INTEGER NOT NULL REFERENCES pages,
    level INTEGER NOT NULL, title TEXT NOT NULL
);
CREATE INDEX bookmarks_by_page ON bookmarks (page);

CREATE TABLE line_edits (  -- typed: lines drawn, split, joined, deleted and moved
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    page INTEGER NOT NULL REFERENCES pages,
    kind TEXT NOT NULL,
    tracks TEXT NOT NULL,           -- as JSON: those taken away, those added, and the one that a moved line goes beside
    author TEXT NOT NULL,
    made TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    undone INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX line_edits_by_page ON line_edits (page);
CREATE TABLE source_lines (  -- what an edited page's lines are made from
    page INTEGER NOT NULL REFERENCES pages,
    edit INTEGER NOT NULL,          -- that added the line, or 0 for the line finder
    number INTEGER NOT NULL,
    region INTEGER NOT NULL, track TEXT NOT NULL, words BLOB NOT NULL, letters BLOB NOT NULL, shapes BLOB NOT NULL,
    PRIMARY KEY (page, edit, number)
);
ALTER TABLE pages ADD COLUMN lines_edited INTEGER NOT NULL DEFAULT 0;  -- whether the finder's are in source_lines
"""

MIGRATIONS = [_COMPUTED + _TYPED, _FORMAT_2]

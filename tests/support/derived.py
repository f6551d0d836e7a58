"""What each stage of the ledger makes of some stored pages, to guard the stages' versions.

After raising a version in `indexer/catalogue/ledger.py`, or changing a weight, run `python -m tests.support.derived`.
"""

import json
import sys
from contextlib import closing
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory

from analyzers.ocr.line_model import TAUGHT
from analyzers.structure.habits import habits_from
from analyzers.structure.reading import PageReader
from analyzers.structure.rows import PrintedPage
from analyzers.text.minhash import likeness
from indexer.catalogue import labels, ledger, lines, pages, sketches
from indexer.catalogue.printing import printed_page
from indexer.digests import digest_of
from indexer.store import Store
from indexer.terms.page_terms import page_terms, records_of
from tests.support.typed_books import typed_page
from tests.support.typeset import set_page

TESTS = Path(__file__).parents[1]
PINNED = TESTS / "support" / "derived.json"
# Beside the pages that were read, these meet the rules for spellings, stems, compounds, breaks and furniture.
TYPED = {
    "ar": [
        "٤١ كتاب الصلاة",
        "قَالَ رَسُولُ ٱللَّهِ ﷺ وأقيموا الصلوٰة وءاتوا الزكوٰة",
        "قال رسول الله وأقيموا الصلاة وآتوا الزكاة",
        "فسيكفيكهم مسئول عن مائة شيء عبدالله بن إسحق",
        "وآتوا الزكاة فسيكفيكهم مسئول عن مائة شيء",
        "يقولون للمؤمنين استغفروا وبالمكتبات دعَوا",
        "(١) انظر ص 25 وفيها ١٢٫٥ من 26,439 بالموصل٣",
    ],
    "fa": ["کتاب‌ها را می‌خوانم و نمی دانستند", "خانهٔ دانش‌آموزانِ بزرگ‌تر رفته‌اند", "کوشت و گندم را دیکر برآورد", "- ۱۲ -"],
    "en": ["The editor of al-Fihrist compared every manu-", "script of Ibn al-Nadīm's work", "iv"],
}
SET = (
    "^كتاب الرحلة ١٢", "", "^باب السفر", "خرج التاجر من بلده في أول الربيع مع أصحابه (١)",
    "وسار مع القافلة حتى بلغ مدينة السلام ليلا ()", "ثم سأل عن الطريق.", "",
    "_(١) هو خزانة الكتب التي أنشأها الخليفة", "_() ذكرها صاحب الفهرست",
)  # fmt: skip


def rules_of(stage):
    """Return what a stage's digest covers, but for installed packages, which differ between Python's versions."""
    weights = {name: digest_of(ledger.WEIGHTS / name)[:12] for name in ledger.WEIGHT_FILES.get(stage, ())}
    return {"version": ledger.VERSIONS[stage], "weights": weights}


def _stored(page):
    return replace(PrintedPage.of(page), lines=lines.pack_lines(page.lines))


def results():
    """Return a hash of each stage's results."""
    with TemporaryDirectory() as folder:
        unpack_archive(TESTS / "formats" / "5.zip", folder)
        with closing(Store(Path(folder))) as store:
            read = list(pages.every_read(store.db))
            samples = [(page, printed_page(store.db, page.id, lines.of_page(store.db, page.id))) for page in read]
    samples.append((read[0]._replace(model=TAUGHT), *samples[0][1:]))  # which makes every line doubtful
    for language, texts in TYPED.items():
        samples.append((read[0]._replace(language=language), _stored(typed_page(texts, language=language))))
    samples.append((read[0], _stored(set_page(SET))))

    made = {stage: [] for stage in ledger.STAGES_OF_EVERY_PAGE}
    for page, printed in samples:
        on_page, (roles, summary) = printed.lines, PageReader(printed).alone()
        made["blocks"].append([roles, summary, PageReader(printed).structure(habits_from({-1: summary, 2: summary}))])
        terms = page_terms(on_page, page.language, roles, page.model)
        for record in records_of(page, lines.id_range(page.id)[0], terms).records:
            made["terms"].append(record._replace(terms=sorted(record.terms.split())))
        made["labels"].append(labels.printed_on(on_page, page.read_size[1]))
        made["sketch"].append(sketches.sketch_of(on_page))
        made["pairs"].append([likeness(first.text, second.text) for first in on_page for second in on_page])
    return {stage: sha256(json.dumps(each).encode()).hexdigest()[:12] for stage, each in made.items()}


def unannounced_changes(pinned, now):
    """Return the stages whose results have changed while their digests have not."""
    same_digest = [stage for stage in pinned if pinned[stage]["digest"] == ledger.rules_digest(stage)]
    return [stage for stage in same_digest if pinned[stage]["results"] != now[stage]]


if __name__ == "__main__":
    now = results()
    if PINNED.exists() and (stages := unannounced_changes(json.loads(PINNED.read_bytes()), now)):
        sys.exit(f"First raise the version of {' and '.join(stages)} in indexer/catalogue/ledger.py")
    pins = {
        stage: {"rules": rules_of(stage), "digest": ledger.rules_digest(stage), "results": now[stage]} for stage in now
    }
    PINNED.write_text(json.dumps(pins, indent=2) + "\n", "utf-8")

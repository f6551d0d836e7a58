"""Sample pages for a library that has none. The texts were written for this purpose."""

from pathlib import Path

import numpy as np

from indexer.whole_files import written_whole

FOLDER, LIBRARY = "samples", "sample-library"  # in a library's folder: the scans, and the library that holds them
TITLES = ("حكاية الوراق", "باغ و کتاب")
WORDS_TO_TRY = ("كتاب", "الخزانة", '"حبر أسود"', "کتاب‌ها", "باغ")

_COPYIST = [
    [
        "كان في المدينة وراق يسكن قرب الجسر القديم وينسخ",
        "لطلاب العلم ما يحتاجون إليه وكان إذا فرغ من كتاب",
        "وضعه في الخزانة وكتب اسمه في دفتر صغير ثم جلس",
        "عند الباب ينظر إلى النهر حتى تغيب الشمس فجاءه",
        "يوما رجل غريب يحمل أوراقا بالية قد أكلت الرطوبة",
        "أطرافها وقال له هذا ما بقي من مكتبة أبي والكتاب",
        "عندنا أغلى من الذهب فهل تقدر على قراءة ما فيه",
        "فأخذ الوراق الأوراق ورفعها إلى الضوء ورقة ورقة",
        "فرأى سطورا باهتة كتبها صاحبها بقلم دقيق في حبر",
        "أسود قد حال لونه وذهبت نقطه فقال ارجع بعد شهر",
    ],
    [
        "ولما عاد الرجل وجد الوراق مشغولا بكتابه لا يرفع",
        "رأسه وحوله المصابيح والأقلام فقال له قد عرفت كل",
        "كلمة من شكلها قبل أن أعرف حروفها فالألف قائمة",
        "والراء نازلة والميم مستديرة وما غاب عني في موضع",
        "وجدته في موضع آخر وهذا كتاب في أخبار البحار",
        "والجزائر وما فيها من العجائب نسخ سنة ٧٤٢ في بغداد",
        "ففرح الرجل وترك له نسخة منه فوضعها في الخزانة",
        "وكان في المدينة وراق يسكن قرب الجسر القديم وينسخ",
    ],
]
_GARDEN = [
    [
        "در شهر شیراز مردی بود که باغ کوچکی داشت و هر روز",
        "زیر درخت انار می‌نشست و کتاب می‌خواند همسایگان از",
        "او پرسیدند که این همه کتاب‌ها را از کجا آورده‌ای",
        "گفت پدرم سالها در ایران سفر کرد و از هر شهری",
        "دفتری با خود به خانه آورد اکنون برگهای آن زرد",
        "شده است و خط آن را به دشواری می‌توان خواند اما",
        "هر بار که واژه‌ای را باز می‌یابم چنان است که گلی",
        "تازه در این باغ شکفته باشد و دل من روشن شود",
    ],
]


def write_samples(library: Path) -> Path:
    """Draw the sample pages that a library's folder lacks, and return their folder."""
    # Every command imports this module's names, and these would add a tenth of a second to each.
    from PIL import Image

    from indexer.synthetic.hands import Hand
    from indexer.synthetic.pages import bundled_faces, compose

    faces = bundled_faces()
    scribe = Hand(faces[:1], faces, tremor=0.6, word_gap=0.3, rise=0.2, sweep=0.3, nib=(0.13, 0.05, 0.9))
    for title, leaves, hands in zip(TITLES, (_COPYIST, _GARDEN), ((None, scribe), (None,)), strict=True):
        (folder := library / FOLDER / title).mkdir(parents=True, exist_ok=True)
        for number, (lines, hand) in enumerate(zip(leaves, hands, strict=True), 1):
            if (path := folder / f"{number}.jpg").exists():
                continue
            grey, _ = compose(lines, 0.6, seed=len(title) + number, hand=hand)
            tinted = (grey / np.percentile(grey, 95))[..., None] * (242, 229, 200)
            picture = Image.fromarray(tinted.clip(0, 255).astype(np.uint8))
            with written_whole(path) as partial:
                picture.save(partial, "JPEG", quality=88)
    return library / FOLDER

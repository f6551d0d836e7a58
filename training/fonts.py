"""The fonts that synthetic lines are drawn in. `training/fetch-fonts` gathers them in one folder."""

from pathlib import Path
from random import Random

from indexer.synthetic.hands import Hand, scribe
from indexer.synthetic.outlines import Face

_FAMILIES = {
    "naskh": """Amiri-Regular, Amiri-Regular, Amiri-Slanted, AmiriQuran, Amiri-Bold, Lateef-Regular, mry_KacstQurn,
        Scheherazade-Regular, scheherazade-new-400, KacstQurn, KacstBook, KacstNaskh, PakType Naskh Basic,
        PakType Tehreer, PakType Ajrak, PakType Naqsh, UKIJNsq, UKIJMe, UKIJBasma, UKIJSlsTom, katibeh-400,
        ae_Tholoth, ae_Furat, nazli, mirza-400, mirza-400""",
    "nastaliq": """NotoNastaliqUrdu-Regular, NotoNastaliqUrdu-Regular, gulzar-400, gulzar-400, KacstFarsi,
        UKIJKesme, mirza-400""",
    "ruqa": """aref-ruqaa-400, aref-ruqaa-400, aref-ruqaa-700, UKIJDiT, UKIJQol_Tez, UKIJQol_Yantu, ae_AlHor,
        ae_Dimnah, ae_Hor, rakkas-400, playpen-sans-400, vibes-400""",
    "maghribi": "Alkalami-Regular, Alkalami-Light, ruwudu-400, ae_Kayrawan, Harmattan-Regular, ae_Granada",
    "modern": """DejaVuSans, NotoSansArabic-Regular, NotoNaskhArabic-Regular, NotoNaskhArabic-Bold, vazirmatn-400,
        markazi-text-400, nazli, nazlib, titr, homa, FreeFarsi, KacstOffice, KacstLetter, ae_AlArabiya,
        UKIJTuz, UKIJ_MacEkran, NotoKufiArabic-Regular, Scheherazade-Bold, lateef-700""",
    "book": """Amiri-Regular, Amiri-Bold, amiri-400, AmiriQuran, scheherazade-new-400, scheherazade-new-700, lateef-400,
        noto-naskh-400, noto-naskh-700, NotoSansArabic-Regular, ibm-plex-sans-400, PakType Naskh Basic,
        mry_KacstQurn""",
    "text": """Amiri-Regular, Amiri-Bold, amiri-400, Scheherazade-Regular, Scheherazade-Bold, scheherazade-new-400,
        scheherazade-new-700, Lateef-Regular, Lateef-Light, Lateef-SemiBold, noto-naskh-400, noto-naskh-700,
        NotoNaskhArabic-Regular, FreeSerif, FreeSerifBold, parastoo-400, parastoo-700, markazi-text-400, nazli, nazlib,
        KacstBook, KacstNaskh, KacstOffice, KacstQurn, KacstOne, NafeesWeb, alyamama-400, harmattan-400, DejaVuSans,
        DejaVuSans-Bold, estedad-400, vazirmatn-400, ibm-plex-sans-400, tajawal-400, FreeMono, ae_AlArabiya,
        PakType Naskh Basic, UKIJTuz, UKIJBasma, UKIJNsq, Amiri-Regular, Amiri-Bold, amiri-400, mirza-400""",
    "urdu": """NotoNastaliqUrdu-Regular, NotoNastaliqUrdu-Bold, noto-nastaliq-urdu-400, gulzar-400""",
    "display": """cairo-700, lalezar-400, lemonada-700, el-messiri-700, reem-kufi-400, reem-kufi-700, marhey-700,
        changa-400, changa-700, jomhuria-400, baloo-bhaijaan-2-700, tajawal-400, tajawal-700, almarai-400, almarai-700,
        rakkas-400, katibeh-400, titr, homa, mirza-700, NotoKufiArabic-Bold, NotoKufiArabic-Regular, Amiri-Bold,
        alexandria-400, alexandria-700, alyamama-700, beiruti-400, beiruti-700, fustat-700, kufam-400, kufam-700,
        mada-700, readex-pro-400, readex-pro-700, rubik-400, rubik-700, zain-400, zain-700, ibm-plex-sans-700,
        vazirmatn-700, markazi-text-700, Lateef-ExtraBold, NotoNaskhArabic-Bold, ae_Mashq-Bold, ae_Ouhod-Bold,
        ae_Rasheeq-Bold, ae_Cortoba, ae_AlBattar, ae_AlArabiya, ae_AlYarmook, ae_Arab, ae_Electron, ae_Granada,
        ae_Graph, ae_Hani, ae_Metal, ae_Nada, ae_Ostorah, ae_Petra, ae_Rehan, ae_Shado, ae_Sharjah, ae_Tarablus,
        KacstTitle, KacstPoster, KacstDecorative, KacstArt, KacstScreen, UKIJBom, UKIJEsBold, UKIJKu, UKIJKuT, UKIJKuU,
        UKIJKuY, UKIJSaet, UKIJTeng-b, UKIJTitle, UKIJTor""",
    "thuluth": """ae_Tholoth, ae_Tholoth, UKIJSls, UKIJSls, UKIJSlsBold, UKIJSlsTom, UKIJSlsTom, Amiri-Regular,
        Amiri-Bold, Amiri-Bold, AmiriQuran, mry_KacstQurn, KacstQurn, katibeh-400, mirza-400, UKIJMe,
        scheherazade-new-700, PakType Naqsh""",
    "flowing": """aref-ruqaa-400, aref-ruqaa-700, aref-ruqaa-700, UKIJRu, UKIJDi, UKIJDiT, UKIJDiY, UKIJKesme-b,
        KacstFarsi, NotoNastaliqUrdu-Bold, gulzar-400, gulzar-400""",
    "ornaments": "UKIJTughra, ae_Haramain",
    "roman": """LiberationSerif-Regular, LiberationSerif-Regular, LiberationSerif-Bold, LiberationSerif-Italic,
        LiberationSans-Regular, LiberationSans-Bold, FreeSerif, NotoSerif-Regular, NotoSans-Regular, DejaVuSans""",
    "latin": "DejaVuSerif, DejaVuSerif-Bold, DejaVuSans, NotoSerif-Regular, NotoSerif-Italic, NotoSerifDisplay-Bold",
}
_PRINTED = {"text": 12, "naskh": 5, "book": 2, "nastaliq": 2, "ruqa": 0.7, "maghribi": 0.5, "modern": 3, "display": 1}
_WRITTEN: dict[str, dict[str, float]] = {
    "ar": {"naskh": 10, "nastaliq": 3, "ruqa": 3, "maghribi": 1.5, "modern": 0.5},
    "fa": {"naskh": 7, "nastaliq": 9, "ruqa": 1.5},
    "ur": {"urdu": 1},
}
_WITH_SIGNS = ("scheherazade-new-400", "lateef-400", "noto-naskh-400")


class FontShelf:
    def __init__(self, folder: Path) -> None:
        files = {path.stem.removesuffix("-normal").replace("-arabic", ""): path for path in folder.iterdir()}
        names = {family: [name.strip() for name in listed.split(",")] for family, listed in _FAMILIES.items()}
        wanted = {name for family in names.values() for name in family}
        if missing := sorted(wanted - files.keys()):
            raise FileNotFoundError(f"{folder} lacks these fonts: {', '.join(missing)}")
        self._faces = {name: Face(files[name]) for name in wanted}
        self._families = {family: [self._faces[name] for name in listed] for family, listed in names.items()}

    def family(self, name: str) -> list[Face]:
        return self._families[name]

    def typeface(self, random: Random, families: dict[str, float] = _PRINTED) -> Hand:
        faces = [self._pick(families, random)]
        return Hand(
            faces,
            self._fallbacks(random),
            word_gap=random.uniform(0.12, 0.7),
            latin=self._pick({"roman": 1}, random) if random.random() < 0.5 else None,
            raised=(random.uniform(0.45, 0.9), random.uniform(0.3, 0.9)),
            letters_signs=random.random() < 0.6,
            note_gap=random.choice((0, random.uniform(0, 0.5))),
            round_quotes=random.random() < 0.35,
            mark_size=random.choice((1, random.uniform(0.65, 1), random.uniform(0.8, 1.3))),
            mark_stray=random.choice((0.005, 0.03, 0.06)),
            mark_lag=random.choice((0, 0, 0, random.uniform(0, 0.25))),
            mark_height=random.choice((0, 0, random.uniform(0.7, 1.25))),
        )

    def calligrapher(self, random: Random) -> Hand:
        """Who letters a cover: steadily, with tall strokes and the words run together. Some stack their letters."""
        family = "thuluth" if random.random() < 0.75 else "flowing"
        faces = [self._pick({family: 1}, random) for _ in range(random.choice((1, 1, 2)))]
        crowding = random.random() ** 0.7 if family == "thuluth" else random.uniform(0, 0.3)
        reed = random.uniform(0.09, 0.15), random.uniform(0.02, 0.04), random.uniform(0.7, 1.2)
        return Hand(
            faces,
            self._fallbacks(random),
            tremor=random.uniform(0.05, 0.45),
            word_gap=random.uniform(0, 0.3) * (1 - crowding),
            sub_word_gap=-0.18 * crowding * random.uniform(0.4, 1),
            tilt=random.uniform(0, 0.15),
            rise=crowding * random.uniform(0.2, 1.1),
            drop=random.uniform(-0.1, 0.5),
            sweep=random.uniform(0, 0.7),
            stacked=0.22 * crowding**2,
            flourish=0.8 * crowding,
            dot_size=1 + crowding * random.uniform(0, 0.45),
            nib=reed if random.random() < 0.2 + 0.5 * crowding else None,
        )

    def hand(self, language: str, random: Random) -> Hand:
        """A scribe, who may borrow letter forms from more than one font."""
        faces = [self._pick(_WRITTEN[language], random) for _ in range(random.choice((1, 2, 3)))]
        return scribe([faces[0], *faces], self._fallbacks(random), random)

    def _pick(self, shares: dict[str, float], random: Random) -> Face:
        (family,) = random.choices(list(shares), list(shares.values()))
        return random.choice(self._families[family])

    def _fallbacks(self, random: Random) -> list[Face]:
        first = random.choice(("Amiri-Regular", "Scheherazade-Regular", "Lateef-Regular"))
        return [self._faces[first], self._faces["Amiri-Regular"], self._faces[random.choice(_WITH_SIGNS)]]

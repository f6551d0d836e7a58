from dataclasses import replace

from analyzers.lettering.choosing import Lettered, chosen
from analyzers.ocr.recogniser import Recogniser
from analyzers.orientation import set_upright
from indexer.synthetic.pages import compose


def test_a_line_is_not_lost_to_a_rival_that_proves_illegible():
    recogniser = Recogniser()
    found = max(
        set_upright(compose(["في", "جلس الشيخ في المسجد"])[0], recogniser).lines, key=lambda line: line.path.left
    )
    reading = recogniser.read(found)
    doubtful = replace(reading, words=tuple(word._replace(confidence=0.3) for word in reading.words))
    kept = chosen([Lettered(found, doubtful, is_new=False)], [found], True, recogniser)
    assert [word.text for line in kept for word in line.reading.words] == ["في"]

from tests.surface import pinned, surface


def test_nothing_public_is_lost_and_nothing_is_added_by_accident():
    now, promised = surface(), pinned()
    assert not promised - now, "programs rely on these"
    assert not now - promised, "if these are meant to last, run `python -m tests.surface`"

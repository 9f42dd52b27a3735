import datetime as dt

from hypothesis import given, settings
from hypothesis import strategies as st

from app.tender.revision import revision_name
from app.tender.specification import Specification, Terms
from tests.support.draws import draws
from tests.tender.offers import draft, issued, pipe, section


def numbers(tender):
    return {(p.size.outer_diameter_mm, p.kind): p.number for p in tender.positions}


def told(tender):
    return [" ".join(line.split()) for line in tender.changes]


def test_letters():
    counts = (1, 2, 26, 27, 52, 53, 702, 703)
    assert [revision_name(n) for n in counts] == ["A", "B", "Z", "AA", "AZ", "BA", "ZZ", "AAA"]


def test_new_positions_go_between_and_dropped_numbers_stay_unused():
    a = issued(draft(section("K", pipe(25), pipe(50), pipe(100))))
    second = draft(section("K", pipe(25, 12.5), pipe(40), pipe(50)), after=[a])
    assert [p.number for p in second.positions] == ["01.0010", "01.0011", "01.0020"]
    assert [line.split(" (")[0] for line in told(second)] == [
        "Pos. 01.0010 Menge: neu 12.5 m, bisher 10 m",
        "Pos. 01.0011 neu: 10 m",
        "Pos. 01.0030 entfällt: bisher 10 m",
    ]
    third = draft(section("K", pipe(50), pipe(100)), after=[a, issued(second, "B")])
    assert [p.number for p in third.positions] == ["01.0020", "01.0040"]
    assert third.previous == "B"


def test_order_and_ids_play_no_part():
    def sections():
        return [section("K", pipe(50)), section("D", pipe(25), jacket="pvc")]

    first = draft(*sections())
    second = draft(*reversed(sections()), after=[issued(first)])
    assert numbers(second) == numbers(first)
    assert second.changes == ()
    assert {p.key for p in draft(*reversed(sections())).positions} == {
        p.key for p in first.positions
    }


def test_a_changed_and_renamed_system_keeps_its_numbers():
    first = draft(section("K", pipe(50, bends=2)))
    changed = section("Keller", pipe(50, bends=2), barrier="custom", custom_sd_m=500)
    texts = {changed.section.id: Specification(insulation_product="Muster 35")}
    second = draft(changed, specifications=texts, after=[issued(first)])
    assert [(p.number, p.key) for p in second.positions] == [
        (p.number, p.key) for p in first.positions
    ]
    assert any("Dämmsystem 01 geändert, 2.02" in line and "500" in line for line in told(second))
    assert any("1.08" in line and "Muster 35" in line for line in told(second))


def test_a_split_leaves_the_number_with_the_unchanged_part():
    a = issued(draft(section("K", pipe(50), pipe(80)), section("D", pipe(25))))
    second = draft(
        section("K", pipe(50), pipe(80), jacket="pvc"), section("D", pipe(25)), after=[a]
    )
    assert [(s.number, s.uses[0].name) for s in second.systems] == [("01", "D"), ("02", "K")]


def test_a_dropped_system_s_number_is_not_given_again():
    a = issued(draft(section("K", pipe(50)), section("D", pipe(25), jacket="pvc")))
    b = issued(draft(section("K", pipe(50)), after=[a]), "B")
    third = draft(section("K", pipe(50)), section("E", pipe(32), jacket="pvc"), after=[a, b])
    assert [system.number for system in third.systems] == ["01", "03"]


def test_conditions_dates_and_language_are_listed():
    a = issued(draft(section("K", pipe(50))))
    terms = Terms(preliminary_remarks="Nur nachts.", bid_deadline=dt.date(2027, 3, 1))
    date, clause = told(draft(section("K", pipe(50)), terms=terms, after=[a]))
    assert "neu «01.03.2027»" in date and clause == "Bedingung B2.1 neu: Nur nachts."
    language, quantity = told(draft(section("K", pipe(50, 11)), language="en", after=[a]))
    assert "language" in language and "now 11 m, was 10 m" in quantity


@settings(max_examples=draws(15), derandomize=True, deadline=None)
@given(st.lists(st.sets(st.sampled_from([15, 25, 40, 50, 80, 100]), min_size=1), max_size=5))
def test_a_number_only_ever_means_one_thing(states):
    revisions, meanings, before = [], {}, {}
    for dns in states:
        tender = draft(section("K", *(pipe(dn, bends=1) for dn in dns)), after=revisions)
        now = numbers(tender)
        assert len(set(now.values())) == len(now)
        for what, number in now.items():
            assert number == before[what] if what in before else number not in meanings
            meanings[number] = what
        before = now
        revisions.append(issued(tender))

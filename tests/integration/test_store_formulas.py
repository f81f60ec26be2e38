"""Storing and finding formulas, on both databases."""

import pytest

from tests.support.service_store import begin, derivation, formula, reduce
from trussform import __version__
from trussform.store import campaigns, formulas
from trussform.store.campaigns import Change
from trussform.store.records import NotFoundError
from trussform.store.search import Search, find


def names(database, **wanted):
    return [f"{f.family}.{f.result}" for f in find(database, Search(**wanted), None, 50).items]


def test_a_formula_comes_back_with_its_origin(database):
    found = derivation(sag=formula(), chord=formula("P"))
    begin(database, found, settings={"m": "2"}, family_text="name: one  # ферма")
    back = formulas.derivation(database, "one")
    assert back == found.model_copy(update={"campaign": "one"})
    assert list(back.results) == ["sag", "chord"]
    stored = formulas.stored(database, find(database, Search(result="sag"), None, 1).items[0].id)
    assert stored.formula == formula()
    assert (stored.family_text, stored.settings) == ("name: one  # ферма", {"m": "2"})
    assert stored.version == __version__


def test_search_by_family_result_status_and_words(database):
    begin(database, derivation(mid_sag=formula("Q*n"), chord=formula()), "a", title="Ферма Warren")
    begin(database, derivation(mid_sag=formula(status="no-formula")), "b")
    assert names(database) == ["b.mid_sag", "a.chord", "a.mid_sag"]
    assert names(database, family="a", result="mid_sag") == ["a.mid_sag"]
    assert names(database, status="no-formula") == names(database, campaign="b") == ["b.mid_sag"]
    assert names(database, text="SAG") == ["b.mid_sag", "a.mid_sag"]
    assert names(database, text="ферма, Q") == ["a.mid_sag"]
    assert names(database, text="chord", family="b") == []
    assert names(database, family="%") == names(database, result="' OR 1=1 --\0") == []


@pytest.mark.parametrize("search", [Search(), Search(family="one", text="displacement")])
def test_pages_cover_every_formula_once(database, search):
    begin(database, derivation(**{f"r{i}": formula() for i in range(9)}))
    pages = [find(database, search, None, 3)]
    while pages[-1].next:
        pages.append(find(database, search, pages[-1].next, 3))
    assert [[f.result[1] for f in page.items] for page in pages] == [[*"876"], [*"543"], [*"210"]]


def test_a_better_formula_keeps_its_id_and_drops_stale_limits(database):
    begin(database, derivation(sag=formula(status="no-formula"), chord=formula()))
    chord, sag = (formulas.stored(database, f.id) for f in find(database, Search(), None, 9).items)
    stale = formulas.save_limit(database, sag, "sag as n -> oo", formula())
    kept = formulas.save_limit(database, chord, "chord as n -> oo", formula())
    assert formulas.save_limit(database, chord, "chord as n -> oo", formula()) == kept
    (ticket,) = campaigns.resume(database, "one", Change(budget=99), room=1)
    reduce(database, ticket, derivation(sag=formula("n**2"), chord=formula()))
    assert formulas.stored(database, sag.id).preview == "n**2"
    assert names(database, status="no-formula") == []
    assert formulas.stored(database, kept.id).parent == chord.id
    assert list(formulas.derivation(database, "one").results) == ["sag", "chord"]
    with pytest.raises(NotFoundError):
        formulas.stored(database, stale.id)

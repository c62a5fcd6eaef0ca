"""Where sentences end, and how they are numbered. The texts are model-written."""

import pytest

import valence_jit as vj


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("Prof. Nowak mieszka przy ul. Długiej. Ona śpi.", ["s1.1", "s2.1"]),
        ("J. K. Nowak wrócił. Ona śpi.", ["s1.1", "s2.1"]),
        ("Podniósł kubek do ust. Ona śpi.", ["s1.1", "s2.1"]),
        ("W ust. 2 Senat skreślił słowo. Ona śpi.", ["s1.1", "s2.1"]),
        ("W 1920 r. wrócił i zapłacił 3.50 zł. Ona śpi.", ["s1.1", "s1.2", "s2.1"]),
        ("— Wracaj! — krzyknęła matka. — Czekam.", ["s1.1", "s1.2", "s2.1"]),
        ("Napisał: „Wracam.” Ona śpi.", ["s1.1", "s1.2", "s2.1"]),
        (
            "Nasza najstarsza siostra od wielu lat pisze do\nWarszawy długie listy.\n\nRozdział drugi\n\nOna śpi.",
            ["s1.1", "s3.1"],
        ),
    ],
)
def test_sentence_splitting(text, clauses, make_file):
    assert vj.parse(make_file(text))["clause"].unique(maintain_order=True).to_list() == clauses


def test_sentences_run_on_across_files_and_lines_keep_their_numbers(make_file):
    first, second = make_file("Śpię. Czekam.\n\nPiję.\n", "a"), make_file("Piszę.", "b")
    assert set(vj.parse([first, second])["clause"]) == {"s1.1", "s2.1", "s3.1", "s4.1"}
    assert set(vj.parse([first, second], lines=True)["clause"]) == {"s1.1", "s1.2", "s3.1", "s4.1"}

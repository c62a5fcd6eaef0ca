"""Each construction that the parser covers, with a model-written sentence."""

import shutil

import numpy as np
import polars as pl
import pytest
from conftest import frames_of, read_tsv, valence

import valence_jit as vj
from valence_jit.errors import InputError
from valence_jit.parser import costs as named_costs
from valence_jit.parser import grammar, parsing, tokens
from valence_jit.parser.rules import doubts

# construction | sentence | verb | the frame that weighs most or, after ~, a frame of the forest or, after !, none
CASES = """
detached person ending | Gdzieście kupili ten stół? | kupić | ~adv,np(acc),np(nom)
detached by | Ja bym ci pomógł. | pomóc | np(dat),np(nom)
żebym | Prosiła, żebym umył okno. | umyć | np(acc),np(nom)
analytic future with an infinitive | Będę czytać powieść. | czytać | np(acc),np(nom)
analytic future with a past form | Ona będzie szukała pracy. | szukać | np(gen),np(nom)
imperative | Podaj siostrze łyżkę! | podać | np(acc),np(dat),np(nom)
niech | Niech ojciec zamknie bramę. | zamknąć | np(acc),np(nom)
-no | Zbudowano nową szkołę. | zbudować | np(acc),np(nom)
-to | Umyto podłogę. | umyć | np(acc),np(nom)
predicative | Trzeba było wyjść. | trzeba | inf
past conditional | Sąsiad byłby się przewrócił. | przewrócić | np(nom),sie
past conditional with nie before its auxiliary | Nie byłbym sprzedał łodzi. | sprzedać | ~np(acc),np(nom)
conditional of a predicative | Trzeba byłoby wyjść. | trzeba | inf
a copula has no object | Jest spokój. | być | !np(acc),np(nom)
a copula does not take the pronoun to as an object | Był to wielki wstyd. | być | !np(acc),np(nom)
but its phrase of time is read | Był w domu godzinę. | być | np(nom),w+np(loc)
a genitive split from its numeral by a copula | Poprawek jest siedem. | być | np(nom)
and from a word of amount | Wody było pełno. | być | adv
but under negation it is the copula's | Nie było gości. | być | np(gen)
and with nothing to count it, it is a predicate | Byli dobrych obyczajów. | być | np(gen),np(nom)
a vague numeral keeps its genitive | Kupiłem trochę chleba. | kupić | np(acc),np(nom)
and can be a genitive itself | Potrzebuję więcej wody. | potrzebować | ~np(gen),np(nom)
but before a comparative it is an adverb | Mieszkam w dużo lepszej dzielnicy. | mieszkać | np(nom),w+np(loc)
a name that is known as a plural | Odwiedziłem Chiny. | odwiedzić | np(acc),np(nom)
subjectless neuter | Brakowało nam wody. | brakować | ~np(dat),np(gen)
subjectless present | Pada. | padać | ~-
coordinated clauses | Anna czyta książkę, a Piotr szuka kluczy. | szukać | np(gen),np(nom)
coordinated verbs | Wstał i otworzył szafę. | otworzyć | np(acc),np(nom)
relative clause | Znam kobietę, której ufasz. | ufać | ~np(dat),np(nom)
outer clause resumed | Dałem chłopcu, który płakał, czekoladę. | dać | np(acc),np(dat),np(nom)
embedded clause | Ojciec, gdy wrócił, zamknął bramę. | zamknąć | np(acc),np(nom)
że | Wiem, że wrócisz. | wiedzieć | ZE,np(nom)
że without its dot | Twierdzą, ze nie wróci. | twierdzić | ZE,np(nom)
but ze before two consonants | Wrócił z pola, ze dworu. | wrócić | np(nom),z+np(gen)
w efekcie czego | Padał śnieg, w efekcie czego powstały zaspy. | powstać | np(nom)
a noun that governs the infinitive | Miał ochotę mocno przytulić. | przytulić | adv,np(nom)
an idiom with an instrumental | Wrócił czym prędzej. | wrócić | np(nom)
an idiom that repeats its noun | Szli łeb w łeb. | iść | adv,np(nom)
żeby | Chcę, żeby wrócił. | chcieć | BY,np(nom)
question | Zapytała, gdzie mieszkam. | zapytać | PZ,np(nom)
correlate | Mówiła o tym, że wyjedzie. | mówić | np(nom),o+np(loc)
a correlate after any preposition | Rzecz polega na tym, że wróci. | polegać | na+np(loc),np(nom)
a clause that a noun may govern | Istnieje obawa, że wróci. | istnieć | ~np(nom)
a clause that a noun mostly governs | Tracę nadzieję, że wróci. | tracić | np(acc),np(nom)
a clause of time on its noun | Czekam od momentu, kiedy wrócił. | czekać | np(nom),od+np(gen)
dlatego, że | Płacze dlatego, że wrócił. | płakać | np(nom)
dlatego, żeby | Wstał dlatego, żeby zdążyć. | wstać | np(nom)
tak, że | Krzyknął tak, że upadła. | krzyknąć | adv,np(nom)
tak, żeby | Usiadł tak, żeby widziała. | usiąść | adv,np(nom)
tam, gdzie | Rośnie tam, gdzie pada. | rosnąć | adv,np(nom)
but not wtedy, że | Powiedział wtedy, że wróci. | powiedzieć | ZE,np(nom)
a number before a singular | Wracamy do punktu 5. porządku obrad. | wracać | do+np(gen),np(nom)
two infinitives in one future | Będę czytać i pisać. | czytać | !inf,np(nom)
an infinitive on a noun | Straciła ochotę śpiewać. | stracić | ~np(acc),np(nom)
a predicative in the conditional | Trzeba by było iść. | trzeba | inf
a clause of effect | Pchnął ją tak mocno, że upadła. | pchnąć | ~adv,np(acc),np(nom)
moim zdaniem | Moim zdaniem on kłamie. | kłamać | np(nom)
an adverb of frequency | Wielokrotnie kłamał. | kłamać | !adv,np(nom)
parenthesis | Siostra (wszyscy ją znają) kupiła łódkę. | kupić | np(acc),np(nom)
parenthetical clause | Siostra, jak sądzę, kupiła łódkę. | kupić | np(acc),np(nom)
vocative | Mamo, kupiłem gazetę. | kupić | np(acc),np(nom)
adverbial participle | Szedł, czytając gazetę. | czytać | np(acc),np(nom)
the verb above an adverbial participle | Szedł, czytając gazetę. | iść | np(nom)
adjectival participle | Widzę kobietę niosącą wodę. | widzieć | np(acc),np(nom)
agreement | Stara sąsiadka karmi małą kotkę. | karmić | np(acc),np(nom)
numeral | Kupiłem pięć książek. | kupić | np(acc),np(nom)
numeral subject | Przyszło pięciu żołnierzy. | przyjść | np(nom)
apposition | Ufam Janowi, mojemu bratu. | ufać | np(dat),np(nom)
unknown name | Pomogłem panu Brzdękalskiemu. | pomóc | np(dat),np(nom)
genitive on the noun | Dolałem szklankę wody. | dolać | np(acc),np(nom)
genitive on the verb | Uczę córkę matematyki. | uczyć | ~np(acc),np(gen),np(nom)
preposition on the noun | Kupiłem książkę o ptakach. | kupić | ~np(acc),np(nom)
preposition on the verb | Kupiłem książkę o ptakach. | kupić | ~np(acc),np(nom),o+np(loc)
coordinated nouns | Matka i córka kupiły wodę i kawę. | kupić | np(acc),np(nom)
coordinated prepositions | Pracuję przed i po obiedzie. | pracować | np(nom),po+np(loc)
to after a condition | Jeśli chcesz, to przyjeżdżaj. | przyjeżdżać | np(nom)
an indefinite pronoun with an adjective | Pomógł mi ktoś inny. | pomóc | np(dat),np(nom)
a date is no counted object | Zamknęli 12 maja szkołę. | zamknąć | np(acc),np(nom)
a numeral with a comparison | Kupił więcej niż sto książek. | kupić | ~np(acc),np(nom)
a name in quotes | Wczoraj odpłynęła łódź „Nadzieja”. | odpłynąć | np(nom)
im. in a name | Nasza Szkoła im. Prusa pomaga dzieciom. | pomagać | np(dat),np(nom)
wg | Szyła wg wzoru. | szyć | np(nom),według+np(gen)
czemu as a pronoun | Wiem, przeciw czemu protestują. | protestować | np(nom),przeciw+np(dat)
przeszło as a verb | Przez wieś przeszło wojsko. | przejść | np(nom),przez+np(acc)
a second clause with że | Mówił, że zna dom, który stoi, że go kupi. | stać | ~np(nom)
gerund | Lubię czytanie gazet. | lubić | np(acc),np(nom)
compound preposition | Milczał na temat wojny. | milczeć | na_temat+np(gen),np(nom)
preposition with an adverb | Od dziś piję wodę. | pić | np(acc),np(nom)
predicative adjective | Zupa jest gorąca. | być | adj(nom),np(nom)
adjective after a preposition | Uważam go za mądrego. | uważać | ~np(acc),np(nom),za+adj(acc)
an infinitive keeps its object | Muszę kupić gazetę. | musieć | inf,np(nom)
an infinitive is evidence | Muszę kupić gazetę. | kupić | np(acc),np(nom)
a climbing object leaves the finite verb | Gazetę muszę kupić. | musieć | ~inf,np(nom)
a climbing object | Gazetę muszę kupić. | kupić | ~np(acc),np(nom)
a climbing się | Ona się musi uczyć. | uczyć | ~np(nom),sie
the finite verb's own dative | Kazał synowi umyć podłogę. | kazać | inf,np(dat),np(nom)
genitive of negation | Nie widzę drogi. | widzieć | ~np(acc),np(nom)
a dative is no object | Ufam bratu. | ufać | !np(acc),np(nom)
an object is not passed over | Kupiłem gazetę. | kupić | !np(nom)
a preposition keeps its noun | Czekam na pociąg. | czekać | !na+np(loc),np(nom)
a relative clause keeps its object | Znam kobietę, która ufa bratu. | znać | !np(acc),np(dat),np(nom)
no accusative without negation | Szukam chleba. | szukać | !np(acc),np(nom)
older spelling | Czytał historyę. | czytać | np(acc),np(nom)
an older spelling that is also a word of today | Rozmawiał z niemi. | rozmawiać | np(nom),z+np(inst)
the word of today beside it | Niemi świadkowie milczeli. | milczeć | np(nom)
an older spelling that is also a name | W niczem nie przypominał ojca. | przypominać | ~np(acc),np(nom),w+np(loc)
an older spelling before a suffix | Mieszkał w jakiemś miasteczku. | mieszkać | np(nom),w+np(loc)
an older spelling with a capital | Zkąd przybył? | przybyć | !np(gen),np(nom)
an older -em is no dative | To miasto, którem się chlubił. | chlubić | !np(dat),np(nom),sie
an older plural in -m | Pójdziem do lasu. | pójść | do+np(gen),np(nom)
an older accusative | Czekał na moję córkę. | czekać | na+np(acc),np(nom)
nie ma as one word | Niema pieniędzy. | mieć | ~np(gen)
a dialect's conjunction | Stajnia stała kiej grób. | stać | np(nom)
a rare noun has no ending of a verb | Rzekł półgłosem. | rzec | !np(acc),np(nom)
an adjective that starts with digits | Wysłuchał 5-minutowych oświadczeń. | wysłuchać | np(gen),np(nom)
a frozen genitive before its noun | Kupił różnego rodzaju narzędzia. | kupić | np(acc),np(nom)
a frozen phrase | Spytała z cicha. | spytać | !adj(nom),np(nom)
a word that has no use without its preposition | Upadł na wznak. | upaść | adv,np(nom)
the same, of time | Za młodu pił wino. | pić | np(acc),np(nom)
the same, with a phrase of its own | Mieszkał z dala od ludzi. | mieszkać | !np(nom),z+np(gen)
wobec as two words | Zbladł w obec króla. | zblednąć | np(nom),wobec+np(gen)
a preposition in capitals | MATKA PATRZY NA CÓRKĘ. | patrzeć | na+np(acc),np(nom)
a preposition with a capital, as in verse | Matka patrzy Na córkę. | patrzeć | na+np(acc),np(nom)
a preposition joined to its pronoun | Stoi przedemną. | stać | np(nom),przed+np(inst)
by joined to a pronoun | Szukam pana, któryby ufał bratu. | ufać | np(dat),np(nom)
question with czy | Sprawdziłem, czy wróciła. | sprawdzić | PZ,np(nom)
a shared object | Umył i obrał gruszkę. | umyć | ~np(acc),np(nom)
a relative possessor | Znam chłopca, którego ojciec wyjechał. | wyjechać | ~np(nom)
a clause on an adjective | Wrócił pewny, że wygra. | wrócić | ~adj(nom),np(nom)
a relative clause on a pronoun | Zjadł wszystko, co kupiła. | zjeść | ~np(acc),np(nom)
a possessive is no object | Wykręciłem jego numer. | wykręcić | np(acc),np(nom)
an infinitive that looks like a plural gerund | Zaczął żuć trawę. | żuć | np(acc),np(nom)
a shared się | Bał się i wstydził. | wstydzić | ~np(nom),sie
a measure | Biegłem kilka kilometrów. | biec | ~np(nom)
a split phrase | Dobrą masz siostrę. | mieć | ~np(acc),np(nom)
a noun's infinitive | Mam prawo wyjść. | mieć | ~np(acc),np(nom)
which is the likeliest reading | Mam ochotę wyjść. | mieć | np(acc),np(nom)
and the noun is not its object | Mam prawo wysiąść. | wysiąść | np(nom)
but not a noun before the verb | Przy okazji chcę podziękować. | chcieć | inf,np(nom),przy+np(loc)
an adjective's infinitive | Byłem gotowy wyjechać. | być | adj(nom),np(nom)
a copula's adjective in the instrumental is never left out | Była smutną. | być | !np(nom)
a passive participle before the subject | W maju zostały naliczone nowe taryfy. | zostać | adj(nom),np(nom),w+np(loc)
an exclamation with an imperative is no clause | Niech broń Boże nie pali. | palić | ~np(nom)
a relative pronoun keeps both its cases | Znam sprawy, o których mówisz. | mówić | ~np(nom),o+np(loc)
a noun of address is the subject of a second person | Wyjechaliście państwo wczoraj. | wyjechać | np(nom)
the same with a detached ending | Chcę, żebyście państwo wyjechali. | wyjechać | np(nom)
the same in the future | Będziecie państwo głosować. | głosować | np(nom)
but not of a first person | Dziękuję pani. | dziękować | np(dat),np(nom)
nim as a conjunction | Wyszła, ale nim zdążył wstać, wróciła. | zdążyć | !inf,np(inst),np(nom)
nim as a pronoun | Ojciec nim pogardza. | pogardzać | np(inst),np(nom)
zamiast before an infinitive | Biegał po podwórku zamiast zająć się siostrą. | biegać | !inf,np(nom),po+np(loc)
zamiast before a noun | Zamiast chleba kupił gazetę. | kupić | np(acc),np(nom),zamiast+np(gen)
a correlate on a noun | Poszedł w kierunku tego, co widział. | pójść | np(nom),w+np(loc)
a quantifier split from its noun | Ile wydano pieniędzy? | wydać | np(acc),np(nom)
za before a quantifier | Za dużo mówisz. | mówić | !np(nom),za+np(acc)
co as a preposition | Dokłada co rok. | dokładać | co+np(acc),np(nom)
a frozen instrumental | Wyszedł ukradkiem. | wyjść | !np(inst),np(nom)
-ń is no locative | Patrzył nań. | patrzyć | !na+np(loc),np(nom)
a number is no predicative adjective | 43 się wstrzymało. | wstrzymać | !adj(inst),sie
a range of numbers | Kupił 50–60 książek. | kupić | np(acc),np(nom)
a range of years | W latach 1986–1990 ufał bratu. | ufać | np(dat),np(nom),w+np(loc)
an acronym that is spelled as a preposition | Wtedy PO zmieniła ustawę. | zmienić | np(acc),np(nom)
a word stressed by capitals | Czekam NA pociąg. | czekać | ~na+np(acc),np(nom)
a stressed nie | On NIE ufa bratu. | ufać | np(dat),np(nom)
a stressed verb | Ona NAM ufa, a on MA psa. | mieć | np(acc),np(nom)
a virile numeral counts only men | Dotknął kilku klawiszy. | dotknąć | np(gen),np(nom)
so with other nouns it is no accusative | Dotknął kilku klawiszy. | dotknąć | !np(acc),np(nom)
wiele is seldom a genitive | Rozegrali wiele meczów. | rozegrać | np(acc),np(nom)
oboje with a plural verb | Zasnęli oboje. | zasnąć | np(nom)
oboje with the second person | Cierpicie oboje. | cierpieć | ~np(nom)
tym with a comparative | Zasnął tym prędzej. | zasnąć | adv,np(nom)
im with a comparative | Im głośniej krzyczał, tym szybciej biegli. | krzyczeć | adv,np(nom)
im as a dative before a comparative | Dał im lepszy pokój. | dać | np(acc),np(dat),np(nom)
razem with an adjective | Innym razem kupił chleb. | kupić | np(acc),np(nom)
rad as an adjective | Był rad. | być | adj(nom),np(nom)
bądź as an imperative | Bądź grzeczny! | być | adj(nom),np(nom)
bądź as a conjunction | Kupuje chleb bądź bułki. | kupować | np(acc),np(nom)
an address with proszę | Kupiłem, proszę pani, gazetę. | kupić | ~np(acc),np(nom)
proszę as a verb | Proszę pana o głos. | prosić | np(acc),np(nom),o+np(acc)
a surname that starts a sentence | Połaniecki zasnął. | zasnąć | np(nom)
so is a country's name | Polska płaci. | płacić | np(nom)
a nation is no village | Oszukali Polaków. | oszukać | np(acc),np(nom)
an older oba for men | Poszli oba do lasu. | pójść | ~do+np(gen),np(nom)
a że gives a cause | Wrócił, a że był zmęczony, zasnął. | wrócić | !ZE,np(nom)
czegóż for why | Czegóż płaczesz? | płakać | ~np(nom)
one after another | Zasnęli jeden po drugim. | zasnąć | adv,np(nom)
in the blink of an eye | Zniknął w mgnieniu oka. | zniknąć | np(nom)
a noun that counts | Szereg osób zginęło. | zginąć | np(nom)
nouns that count each other | Setki tysięcy ludzi wyjechało z kraju. | wyjechać | np(nom),z+np(gen)
but it is still an object | Dziecko zebrało tysiące znaczków. | zebrać | np(acc),np(nom)
wiele counts, and is no adverb | Kupił wiele domów. | kupić | np(acc),np(nom)
co gorsza asks nothing | Ceny rosną, co gorsza, płace spadają. | rosnąć | !PZ,np(nom)
nor does dzięki czemu | Pompa pracuje, dzięki czemu woda płynie. | pracować | !PZ,np(nom)
nor does jak również | Woda paruje, jak również zamarza. | parować | !PZ,np(nom)
a condition with że | Przyjdę, pod warunkiem że zadzwonisz. | przyjść | np(nom)
capitals | OJCIEC CZYTA GAZETĘ. | czytać | np(acc),np(nom)
"""
ROWS = [line.split(" | ") for line in CASES.strip().splitlines()]


@pytest.fixture(scope="module")
def forests(tmp_path_factory):
    path = tmp_path_factory.mktemp("grammar") / "sentences"
    path.write_text("\n".join(row[1] for row in ROWS))
    return vj.reduce(vj.parse(path, lines=True))


@pytest.mark.parametrize("number", range(len(ROWS)), ids=[row[0] for row in ROWS])
def test_construction(number, forests):
    _, _, verb, frame = ROWS[number]
    forest = forests.filter(pl.col("clause").str.starts_with(f"s{number + 1}."), verb=verb)
    if frame[0] == "!":
        assert forest.height
        assert frame[1:] not in frames_of(forest, verb)
    elif frame[0] == "~":
        assert frame[1:] in frames_of(forest, verb)
    else:
        assert frame in frames_of(forest.filter(weight=1), verb)


def test_the_papers_four_readings():
    parses = valence("parse", stdin="Kto zastąpi piekarza? Nie płakał na podium.").stdout
    assert set(read_tsv(valence("reduce", stdin=parses).stdout).select("clause", "verb", "frame").rows()) >= {
        ("s1.1", "zastąpić", "np(acc),np(nom)"),
        ("s1.1", "zastąpić", "np(gen),np(nom)"),
        ("s2.1", "płakać", "na+np(acc),np(nom)"),
        ("s2.1", "płakać", "na+np(loc),np(nom)"),
    }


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


def test_the_stop_list_hides_improbable_verbs(make_file):
    assert set(vj.parse(make_file("Ona ma kota. Śpię na pasie."))["verb"]) == {"mieć", "spać"}


@pytest.mark.parametrize(
    ("sentence", "verbs"),
    [
        ("Mości rotmistrzu, konie czekają.", {"czekać"}),
        ("Mościa panno, wracajmy.", {"wracać"}),
        ("Służył jego królewskiej mości.", {"służyć"}),
        ("Wrócił żyw i szczęśliw.", {"wrócić"}),
        ("Bogać tam, tera piknie grają.", {"grać"}),
        ("Spadła gałęź, i to niedość sucha.", {"spaść"}),
        ("Mamże czekać?", {"mieć", "czekać"}),
    ],
)
def test_an_older_or_dialectal_word_is_no_form_of_a_rare_verb(sentence, verbs, make_file):
    assert set(vj.parse(make_file(sentence))["verb"]) == verbs


def test_an_address_with_prosze_is_no_clause(make_file):
    text = "Nie wiem, proszę pana. Proszę jaśnie wielmożnej pani, on śpi. Proszę państwa!"
    assert set(vj.parse(make_file(text))["verb"]) == {"wiedzieć", "spać"}


def test_a_clause_too_long_is_counted_and_its_neighbours_are_used(make_file, caplog):
    caplog.set_level("INFO")
    assert set(vj.parse(make_file("Widzę " + "dom ojca " * 2000 + ", a ona śpi."))["verb"]) == {"spać"}
    assert "1 too long" in caplog.text


@pytest.mark.parametrize(
    "run", ["." * 50_000, "7" * 50_000, "a" * 50_000, "( " * 50_000, "że " * 50_000], ids=lambda run: run[0]
)
def test_a_long_run_does_not_cost_the_rest(run, make_file):
    assert {"spać", "czekać"} <= set(vj.parse(make_file(f"Ona śpi.\n\n{run}\n\nOn czeka.\n"), source="text")["verb"])


@pytest.mark.parametrize(
    ("sentence", "phrase"),
    [
        ("Znam chłopca, którego ojciec wyjechał.", "np(nom) [którego ojciec]"),
        ("Zjadł wszystko, co kupiła.", "np(acc) [wszystko <PZ>]"),
        ("Kupiła 1,5 litra mleka.", "np(acc) [1,5 litra mleka]"),
        ("Wrócił pewny, że wygra.", "adj(nom) [pewny <ZE>]"),
    ],
)
def test_a_reading_has_the_whole_phrase(sentence, phrase, make_file):
    """The frame alone could also come from leaving some of these words out."""
    assert phrase in valence("parse", "--explain", make_file(sentence)).stdout


@pytest.mark.parametrize(
    ("sentence", "phrase"),
    [
        ("Zależy mu na ukryciu listów.", "na+np(loc):ukrycie"),
        ("Goście zostali zaproszeni.", "adj(nom):zaproszony"),
        ("Okna są umyte.", "adj(nom):umyty"),
        ("Mówił o zrobionem.", "o+np(loc):zrobiony"),
        ("Pojechał do Warszawy.", "do+np(gen):Warszawa"),
        ("Podszedł doń.", "do+np(gen):on"),
        ("Podniósł go do ust.", "do+np(gen):usta"),
        ("Zajrzał do ust. 2.", "do+np(gen):ustęp"),
        ("Stoi przedemną.", "przed+np(inst):ja"),
    ],
)
def test_a_head_is_named_as_a_dictionary_lists_it(sentence, phrase, make_file):
    assert phrase in vj.parse(make_file(sentence)).filter(weight=1)["phrases"][0].split()


@pytest.mark.parametrize(
    ("sentence", "rival"),
    [
        ("Zgubił coś.", "np(gen):coś"),
        ("Oboje królestwo pytali o niego.", "np(acc):oba"),
        ("Połaniecki spojrzał na nią.", "adj(nom):połaniecki"),
    ],
)
def test_an_unlikely_rival_weighs_little(sentence, rival, make_file):
    parses = vj.parse(make_file(sentence))
    assert parses.height
    assert parses.filter(pl.col("phrases").str.contains(rival, literal=True), pl.col("weight") > 0.5).is_empty()


def test_an_acronym_that_is_spelled_as_a_genitive_is_a_likely_accusative(make_file):
    """It does not inflect, so its cases weigh about the same. As a form of wota it could be no accusative."""
    weights = dict(vj.parse(make_file("Minister stworzył WOT."))["phrases", "weight"].rows())
    assert weights["np(nom):minister np(acc):WOT"] > 0.5
    assert not any("wota" in phrases or "wotum" in phrases for phrases, weight in weights.items() if weight > 0.5)


def test_a_word_is_less_likely_a_verb_after_an_adjective_that_agrees_with_it():
    parser = parsing.get_shared()
    found = tokens.tokenise(pl.Series(["czarne myśli", "czarny myśli"]), lines=True)
    text = parser.vocabulary.look_up(found.numbers, found.types)
    weighed = doubts.make_tokens(text.words, text.numbers, np.array([0, 2, 4]), parser.costs, parser.prices)
    _, agreeing, _, other = weighed["doubt"]
    assert agreeing > other + 1


def test_only_a_third_argument_besides_the_subject_has_a_cost_of_its_own():
    text = tokens.tokenise(pl.Series(["Jan kupił dom w mieście.", "Jan kupił mu dom w mieście."]), lines=True)
    parser, costs = parsing.Parser(), []
    for further in (0, 1):
        parser.costs = named_costs.pack(named_costs.read() | {"further_argument": further})
        costs.append(dict(parser.make_table(parser.find_readings(text), (), ["cost"])["phrases", "cost"].rows()))
    rises = {phrases: round(costs[1][phrases] - cost, 3) for phrases, cost in costs[0].items()}
    assert rises["np(nom): np(acc): w+np(loc):"] == 0
    assert rises["np(nom): np(acc): np(dat): w+np(loc):"] == 1


def test_co_is_a_preposition_only_before_a_noun_of_time(make_file):
    parses = vj.parse(make_file("Co to będzie? Znam psa, co ją ugryzł."))
    assert set(parses["verb"]) == {"być", "znać", "ugryźć"}
    assert not parses["phrases"].str.contains("co+", literal=True).any()


def test_too_many_rules_are_refused(tmp_path):
    shutil.copy(grammar.FOLDER / "complements.txt", tmp_path)
    (tmp_path / "grammar.txt").write_text("Adv -> Adv *Adv head 1\n" * 193)
    with pytest.raises(InputError, match="room for 192 rules"):
        grammar.load(tmp_path)


def test_too_many_kinds_of_slots_are_refused(tmp_path):
    shutil.copy(grammar.FOLDER / "grammar.txt", tmp_path)
    (tmp_path / "complements.txt").write_text("".join(f"- Adv Verb - kind{i} 0 0 0 0 0\n" for i in range(65)))
    with pytest.raises(InputError, match="line 65: there is room for 64 kinds"):
        grammar.load(tmp_path)


def test_a_long_clause_keeps_its_cheapest_readings_and_so_its_forest(make_file):
    phrases = "w szkole na wsi pod lasem przy drodze do miasta z kościołem na górze od rana"
    parses = vj.parse(make_file(f"Ona czyta książkę o ptakach {phrases}."))
    assert parses.height == 12
    assert parses["weight"].max() == 1
    assert vj.reduce(parses).height > 0


def test_an_exclamation_gives_its_imperative_no_forest(make_file):
    forests = vj.reduce(vj.parse(make_file("Niech pan, broń Boże, nie zapomni. Szczęść Boże!")))
    assert set(forests["verb"]) == {"zapomnieć"}

"""What a language's record holds. The defaults describe a language about which nothing is known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from valence_jit.tables.trees import Words


@dataclass(frozen=True)
class Language:
    code: str  # in the `language` column of parses, and for --language
    recognises: Callable[[Words], bool]  # whether some trees are in this language

    # Trees
    is_described: bool = True  # if not, its conventions are found from the counts of each treebank
    joins_particles: bool = False  # a verb and its particle are one lemma: ruft an, anrufen
    lemma_tail: str = "$"  # a pattern for what taggers add to a verb's lemma: podlać być, for podlałam
    middle_ending: str = ""  # it makes a verb of its own, though treebanks leave it off the lemma: koma, komast
    features_of_tag: Callable[[str], Mapping[str, str]] | None = None  # where tags are surer than features
    adverbial_cases: tuple[str, ...] = ("Nom", "Acc", "Abs")  # a bare oblique in one of them is no argument
    lone_nominative_is_subject: bool = False  # even if the tree calls it an object
    gerund_prepositions: tuple[str, ...] = ()  # with a gerund they make a prepositional object: insist on paying
    prepositional_nouns: tuple[str, ...] = ()  # with a noun of their own they are prepositions: á móti honum
    pronominal_adverbs: tuple[str, ...] = ()  # with a preposition they stand for its noun: þar um
    particles: tuple[str, ...] = ()  # adverbs that are the verb's particles, whatever their relation: go away
    passive_auxiliaries: tuple[str, ...] = ()  # with a past participle they may make a passive that is not marked
    silent_complementiser: str = ""  # it may be left out: she said (that) he left
    has_no_dative: bool = False  # an indirect object that stands alone is the object
    complementisers: Mapping[str, str] = field(default_factory=dict)  # the label of each one's clause; none: cp(word)
    question_particles: tuple[str, ...] = ()  # they mark a clause, whatever their relation: czy
    reflexives: tuple[str, ...] = ()  # they are `sie`, whatever their relation
    correlates: tuple[str, ...] = ()  # pronouns that stand for a clause: o tym, że
    correlate_head: str = ""  # the head lemma that is written for such a one
    marks_like_prepositions: tuple[str, ...] = ()  # jako
    preposition_variants: Mapping[str, str] = field(default_factory=dict)
    caseless_adjective_case: str = ""  # the case to write for an adjective that has none after a preposition: z daleka
    caseless_adjective_cases: Mapping[str, str] = field(default_factory=dict)  # exceptions by preposition: po polsku

    # Reduction
    time_nouns: tuple[str, ...] = ()  # their bare phrases are mostly adjuncts: czekał godzinę
    measure_nouns: tuple[str, ...] = ()  # and so are theirs: szedł kilometr
    vague_pronouns: tuple[str, ...] = ()  # their case says little, so their clauses are skipped
    genitive_of_negation: bool = False  # nie widzę drogi
    impersonal_reflexive: bool = False  # tu się pracuje
    subjectless_neuter: bool = False  # padało

    # Ranking
    has_bundled_model: bool = False
    recall_weights: Mapping[str, float] = field(default_factory=dict)  # arguments whose recall counts so many times
    verb_spelling: str = ""  # a pattern that its verbs fit, and few of any other language's
    aspect_stem: Callable[[str], str | None] = lambda verb: None  # what a verb shares with its aspect partner
    derive_partners: Callable[[str], set[str]] = lambda verb: set()  # how a verb's regular partner may be spelled
    list_stems: Callable[[str, str], set[str]] = lambda lemma, pos: set()  # what the words of one family share

    # Entries
    reflexive: str = "(refl.)"  # what follows the lemma in the heading of a verb with `sie`
    pronouns: tuple[str, ...] = ()  # they are typical of no verb
    # An argument in plain words, given the share of persons among its heads if that is known: za kimś, za czymś.
    gloss: Callable[[str, float | None], str | None] = lambda argument, persons: None
    places: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the phrases that can realise each kind
    place_adverbs: tuple[str, ...] = ()
    places_of_persons: tuple[str, ...] = ()  # those in which a person is a place too: do ojca

    @property
    def adjunct_nouns(self) -> tuple[str, ...]:
        return (*self.time_nouns, *self.measure_nouns)

"""The traits that compiled rules look at. Each is a bit; the grammar's patterns use the names in quotes."""

NAMES: list[str] = []


def _declare(name: str) -> int:
    NAMES.append(name)
    return 1 << (len(NAMES) - 1)


# Verbs
FINITE = _declare("finite")  # it can head a clause: czyta, czytano, trzeba, czytając
INFINITIVE = _declare("infinitive")  # czytać
PAST = _declare("past")  # czytał
IMPERFECTIVE = _declare("imperfective")  # a past form or an infinitive that makes a future: (będzie) czytał
PERFECTIVE = _declare("perfective")  # a finite form that is only perfective: przeczyta
FUTURE = _declare("future")  # będzie
AUXILIARY = _declare("auxiliary")  # będzie, był, byłby
PREDICATIVE = _declare("predicative")  # trzeba, powinien
ADVERBIAL = _declare("adverbial")  # an adverbial participle: czytając
PERSONAL = _declare("personal")  # of the first or second person, pronouns too: czytam, ja
SECOND = _declare("second")  # of the second person, or a word with its ending: czytasz, żebyście
THIRD = _declare("third")  # of the third person singular, present or future: czyta
SUBJECTLESS = _declare("subjectless")  # it cannot have a subject in sight: czytano, czytać
ENDING = _declare("ending")  # a word that carries the verb's ending of person: żebym, gdzieście
NEGATION = _declare("negation")  # nie
NEGATED = _declare("negated")  # a verb under negation, or written as one word with it: niema
PLEA = _declare("plea")  # proszę, which is no verb in a form of address: proszę pana
FILLER = _declare("filler")  # wiesz, which is no verb where it stands alone between commas
QUANTIFIED = _declare("quantified")  # a verb that may part a quantifier from its noun: Ile wydano pieniędzy?
COUNTED = _declare("counted")  # a verb whose clause has a counter with no noun after it: Poprawek jest siedem.

# Nouns and adjectives, as the analyser has them
NOUN = _declare("noun")
ADJECTIVE = _declare("adjective")
TAKES_INFINITIVE = _declare("takes_infinitive")  # by the list in words.toml: ochota, gotowy

# Punctuation
COMMA = _declare("comma")
BREAK = _declare("break")  # a stop, a colon, a semicolon or a dash
OPEN = _declare("open")  # a bracket
CLOSE = _declare("close")

# Function words
COORDINATOR = _declare("coordinator")  # i, albo, ale
CONTRAST = _declare("contrast")  # a, ale
PREPOSITION = _declare("preposition")
PARTICLE = _declare("particle")  # już, tylko
SUBORDINATOR = _declare("subordinator")  # że, bo, gdy
CONJUNCTION_AT_TIMES = _declare("conjunction_at_times")  # a subordinator only in some places: nim, zamiast
THAT = _declare("that")  # że, iż
PURPOSE = _declare("purpose")  # żeby, aby
QUESTION = _declare("question")  # kto, gdzie, czy
RELATIVE = _declare("relative")  # który
COMPARISON = _declare("comparison")  # jak, niż
REFLEXIVE_MARKER = _declare("marker")  # się
POINTER = _declare("pointer")  # it points ahead to a clause, which is then no complement: tak (, że), tam (, gdzie)
CORRELATE = _declare("correlate")  # to, which can introduce a clause: o tym, że
QUANTIFIER = _declare("quantifier")  # ile, dużo
COUNTER = _declare("counter")  # a numeral, or a word that counts as one does: siedem, pełno

# What a word gets from its place among the clauses
RESUMPTIVE = _declare("resumptive")  # to after a condition, where it is seldom a pronoun: Jeśli chcesz, to idź.
ECHO = _declare("echo")  # a clause that opens as one around it does: Mówił, że zna dom, który stoi pusty, że go kupi.
TEMPORAL = _declare("temporal")  # jak or kiedy with a perfective verb, which mostly says when: Zadzwonię, jak wrócę.
REPORTING = _declare("reporting")  # a verb just after a dash or a colon, whose subject follows: — Nie — rzekł Jan.
JOINED = _declare("joined")  # a verb after a coordinator, which seldom has a subject of its own: Wstał i zamknął okno.
SUBORDINATE = _declare("subordinate")  # the verb of a clause with an opener

# Sets of traits
PUNCTUATION = COMMA | BREAK | OPEN | CLOSE
OPENER = SUBORDINATOR | QUESTION | RELATIVE  # it can open a subordinate clause
ASIDE = RELATIVE | ADVERBIAL  # it opens a clause after which the outer one tends to go on

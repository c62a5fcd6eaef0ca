"""What word forms can be, by Morfeusz: with older spellings modernised and words of several segments made whole.

Words go in as a table of `id` and `word`. Out comes a row for each interpretation, a word's own in Morfeusz's order:
its `id`, `lemma` and `tag`; `unusual` if it is labelled archaic, rare or dialectal; and for a word of several segments,
the first one as `stem` and the `trait` that the rest add.
"""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np
import polars as pl

from valence_jit.parsers.polish.known_words import WORDS
from valence_jit.parsers.polish.segments import Segments

_RESPELLINGS = [(re.compile(old), new) for old, new in WORDS["respelling"].items()]
_ACCENTS = 2  # the first respellings, which the later ones build on
SHORTEST_PART = 4  # letters in the last part of a compound; a shorter one is an ending: PKP-u
_TRAITS = pl.Series("trait", ["ending", "contracted", ""])

_id, _word, _tag, _trait = pl.col("id"), pl.col("word"), pl.col("tag"), pl.col("trait")


def _number_words(words: Sequence[str]) -> pl.DataFrame:
    return pl.DataFrame({"id": range(len(words)), "word": words})


def _list_segments(segments: Segments, is_whole: np.ndarray, is_stem: np.ndarray) -> pl.DataFrame:
    """Whole words, and then words by their first segments: gdzieście is gdzie with an ending, and doń has a pronoun."""
    has_ending = is_stem & segments.word_ends_in("aglt")
    is_contracted = is_stem & ~has_ending & segments.word_ends_in("ppron3")
    has_other_case = segments.is_tagged("prep:(nom|dat|inst|loc)")  # -ń is a genitive or an accusative: zeń, nań
    rows = np.append(np.flatnonzero(is_whole), np.flatnonzero(is_stem & ~(is_contracted & has_other_case)))
    traits = _TRAITS[np.select([has_ending[rows], is_contracted[rows]], [0, 1], 2)]
    return segments.list_interpretations(rows).hstack([traits])


def _look_up(words: pl.DataFrame) -> pl.DataFrame:
    """The interpretations of words as they are spelled. One as a whole comes before one by the first segment."""
    words = words.sort("word")  # the analyser's automaton then stays in the cache
    segments = Segments(words)
    is_whole = segments.is_known & segments.is_first & segments.is_last
    is_stem = segments.is_known & segments.is_first & ~segments.is_last
    is_stem &= ~(segments.is_tagged("subst") & segments.word_has(is_whole))  # półgłosem is no półgłos with an ending
    must_split = segments.word_has(~segments.is_last) & ~segments.word_has(is_whole & ~segments.is_unusual)
    has_hyphen = words["word"].str.contains("-", literal=True).to_numpy()[segments.word]
    found = [_list_segments(segments, is_whole, must_split & is_stem & ~has_hyphen)]
    compounds = np.unique(segments.word[must_split & has_hyphen & ~segments.word_has(is_whole)])
    if len(compounds):  # biało-czerwony inflects at its end
        last_parts = words[compounds].with_columns(_word.str.replace(".*-", ""))
        found.append(_look_up(last_parts.filter(_word.str.len_chars() >= SHORTEST_PART)))
    return pl.concat(found)


def among(rows: pl.DataFrame) -> pl.Expr:
    return _id.is_in(rows["id"].implode())


def _list_respellings(words: pl.DataFrame) -> pl.DataFrame:
    """`id word`, in the order of the rules."""
    ids, spellings = words["id"].to_list(), words["word"].clone()
    tried: list[tuple[int, str]] = []
    for number, (old, new) in enumerate(_RESPELLINGS):
        # Polars finds the words much sooner than Python. Given a pattern that it cannot read, it passes them all.
        places = spellings.str.contains(old.pattern, strict=False).fill_null(True).arg_true()
        fitting = zip(places.to_list(), spellings[places].to_list(), strict=True)
        changed = {place: old.sub(new, word) for place, word in fitting if old.search(word)}
        tried += [(ids[place], word) for place, word in changed.items()]
        if number < _ACCENTS and changed:
            spellings.scatter(list(changed), list(changed.values()))
    return pl.DataFrame(tried, words.schema, orient="row")


def _respell(words: pl.DataFrame) -> pl.DataFrame:
    """The interpretations of each word's first respelling that has any."""
    tries = _list_respellings(words)
    found = _look_up(tries.with_columns(id=pl.int_range(pl.len())))
    found = found.with_columns(tries[found["id"]], attempt=_id)
    found = found.filter(pl.col("attempt") == pl.min("attempt").over("id"))
    stem = pl.when(pl.col("stem") == "").then(_word.str.to_lowercase()).otherwise("stem")
    return found.with_columns(stem=stem).drop("word", "attempt")


def _split_conditionals(words: pl.DataFrame) -> pl.DataFrame:
    """By was often written with the word before it: któryby, jabym."""
    joined = words.filter(_word.str.contains("..by(m|ś|śmy|ście)?$"))
    stems = joined.with_columns(_word.str.replace("by(m|ś|śmy|ście)?$", ""))
    found = _look_up(stems).filter(_trait == "").join(stems, on="id", maintain_order="left")
    has_ending = among(joined.filter(~_word.str.ends_with("by")))
    trait = pl.when(has_ending).then(pl.lit("ending")).otherwise(_trait)
    return found.with_columns(stem=_word.str.to_lowercase(), trait=trait).drop("word")


def _cut_off_prepositions(words: pl.DataFrame) -> pl.DataFrame:
    """Each way to read a word as a preposition and a rest: its own `id`, the `whole` word's, `start` and `word`."""
    lower, start = _word.str.to_lowercase(), pl.col("start")
    prepositions = WORDS["joined"]["prepositions"].split()
    has_no_inner_capital = _word.str.slice(1) == lower.str.slice(1)
    words = words.filter(has_no_inner_capital, lower.str.contains(f"^({'|'.join(prepositions)})"))
    cuts = words.join(pl.DataFrame({"start": prepositions}), how="cross")
    cuts = cuts.filter(lower.str.starts_with(start), _word.str.len_chars() > start.str.len_chars() + 1)
    return cuts.select("start", whole=_id, word=lower.str.strip_prefix(start), id=pl.int_range(pl.len()))


def _join_pronouns(cuts: pl.DataFrame, rests: pl.DataFrame) -> pl.DataFrame:
    """Odemnie is a phrase like doń: the preposition, in each case that the pronoun can have."""
    listed_cases = _tag.str.extract(r"((?:\.?(?:gen|dat|acc|inst|loc))+)").str.split(".")
    cases = rests.filter(_tag.str.contains("^(ppron|siebie)")).select("id", case=listed_cases).explode("case")
    prepositions = _look_up(cuts.filter(among(cases)).select("id", word="start")).filter(_tag.str.starts_with("prep"))
    prepositions = prepositions.with_columns(case=_tag.str.extract(r"^prep:(\w+)"), trait=pl.lit("contracted"))
    return prepositions.join(cases, on=["id", "case"], how="semi", maintain_order="left").drop("case")


def _split_prepositions(words: pl.DataFrame) -> pl.DataFrame:
    """A preposition was often written with the next word. With any but a pronoun it makes a particle: napróżno."""
    cuts = _cut_off_prepositions(words)
    rests = pl.concat([_look_up(cuts.select("id", "word")), _respell(cuts.select("id", "word"))]).filter(_trait == "")
    phrases = _join_pronouns(cuts, rests)
    is_frozen = _tag.str.contains("^(adv|adjp|frag|subst:sg:[^:]*(acc|inst|loc))") & ~among(phrases)
    particles = rests.filter(is_frozen).unique("id", maintain_order=True).with_columns(tag=pl.lit("part"))
    found = pl.concat([phrases, particles]).with_columns(stem=pl.lit(""))
    return found.with_columns(id=cuts["whole"].gather(found["id"]))


def _add_older_adjectives(words: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """Dobrem is a noun today, and was also the adjective dobrym."""
    dated = words.filter(_word.str.ends_with("em"), among(found))
    older = _look_up(dated.with_columns(_word.str.replace("[ij]em$", "im").str.replace("em$", "ym")))
    older = older.filter(_tag.str.contains("^(adj:|ppas|pact|ppron3)"))
    return pl.concat([found.filter((_trait == "") | ~among(older)), older])


def _split_negations(words: pl.DataFrame) -> pl.DataFrame:
    """Nie was often written with its verb: niema, niewiedział."""
    joined = words.filter(_word.str.contains("^(?i)nie.."))
    found = _look_up(joined.with_columns(_word.str.slice(len("nie")))).with_columns(trait=pl.lit("negated"))
    return found.filter(_tag.str.contains("^(fin|praet|inf|bedzie|pred|pcon)"))


def _drop_false_plurals(words: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """Którem stood for którym only in the singular. A word that can be nothing else keeps its plural."""
    is_plural = _tag.str.contains("pl:dat", literal=True)
    in_em = found.filter(among(words.filter(_word.str.contains("[eé]m(ś|ż|że|kolwiek)?$"))))
    return found.filter(~(is_plural & among(in_em.filter(~is_plural))))


def interpretations(words: pl.DataFrame) -> pl.DataFrame:
    """Every interpretation of each word; none if it stays unknown in every spelling."""
    found = _add_older_adjectives(words, _look_up(words))
    # Uściśnieniem is the instrumental of an older gerund, and no noun or participle with the ending of a verb.
    found = found.filter((_trait != "ending") | ~among(words.filter(_word.str.ends_with("niem"))))
    doubtful = words.filter(~among(found.filter(_trait != "ending")))  # unknown, or known only with an ending of person
    respelled = _respell(doubtful)
    negated = _split_negations(doubtful.filter(~among(respelled)))
    found = pl.concat([found.filter(~among(respelled)), respelled, negated])
    found = pl.concat([found, _split_conditionals(words.filter(~among(found)))])
    found = pl.concat([found, _split_prepositions(words.filter(~among(found)))])
    return _drop_false_plurals(words, found)


@cache
def _analyse_model_words() -> pl.DataFrame:
    endings, words = zip(*WORDS["guesses"].items(), strict=True)
    found = _look_up(_number_words(words))
    return found.select("tag", ending=pl.Series(endings).gather(found["id"]))


def guesses(words: pl.DataFrame) -> pl.DataFrame:
    """For unknown words, the interpretations of words that end like them. A guessed verb has no lemma."""
    lower = _word.str.to_lowercase()
    endings = [lower.str.tail(length) for length in (4, 3, 2, 1)]
    ending = pl.coalesce(pl.when(each.is_in(list(WORDS["guesses"]))).then(each) for each in endings)
    found = words.with_columns(ending=ending).join(_analyse_model_words(), on="ending", maintain_order="left_right")
    capital, nominal = _word != lower, _tag.str.contains("^(subst|adj)")
    names = found.filter(capital, nominal).with_columns(_tag.str.replace("^[^:]*:?", "subst:"))
    found = pl.concat([names, found.filter(~capital | _tag.str.starts_with("adj"))])
    found = found.select(_id, lemma=pl.when(nominal).then(_word).otherwise(pl.lit("")), tag=_tag, unusual=False)
    nouns = words.select(_id, lemma=_word, tag=pl.lit("subst"), unusual=among(found))
    return pl.concat([found, nouns]).with_columns(stem=pl.lit(""), trait=pl.lit("foreign"))


def find_known(words: Sequence[str]) -> set[str]:
    """Those that the analyser knows just as they are spelled."""
    if not words:
        return set()
    segments = Segments(_number_words(words))
    return {words[number] for number in np.unique(segments.word[segments.is_known & segments.is_first])}

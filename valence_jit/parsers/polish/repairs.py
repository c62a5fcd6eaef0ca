"""Undo the damage that copying and converting do to letters, where it can be undone. `junk.py` skips the rest."""

import re

import polars as pl

from valence_jit.parsers.polish import analyser

POLISH_LETTER = "[ąćęłńśźżĄĆĘŁŃŚŹŻ]"  # ó is left out, since many languages have it
_UNSEEN = "[\u00ad\ufeff\u200c\u2060]|\x1b\\[[0-9;]*m"  # soft hyphens and the like, and a terminal's colours
_ZERO_WIDTH = "\u200b"
_FOR_FTFY = r"[Â-ÅĂĹâ┼─≈ƒ√][^\x00-\x7f]|[\ufb00-\ufb06]|&#?[a-zA-Z0-9]+;"  # czekaÅ‚a, traﬁł, r&oacute;że
_WESTERN = "[³¹¿±¶£¯œŸ][a-zó]|[a-zó]{2}[³¹¿±¶]|siê"  # czeka³a: a Polish code page was read as a Western one
_FROM_WESTERN = dict(zip("¹±æê³ñœ¶Ÿ¼¿¥ÆÊ£ÑŒ¦¬¯\x9c\x9f\x8c", "ąąćęłńśśźźżĄĆĘŁŃŚŚŹŻśźŚ", strict=True))
_ACCENTS = {"˛": ("aeAE", "ąęĄĘ"), "˙": ("zZ", "żŻ"), "´": ("cnoszCNOSZ", "ćńóśźĆŃÓŚŹ")}  # PDFs detach them: t˛esknił
_NOTE_NUMBER = r"(\p{Ll}{2}”?)[0-9]{1,3}([\s.,;:!?]|$)"  # róże11.
_NOTE_AFTER_STOP = r"(\p{Ll}{3}”?[.!?]”?)[0-9]{1,3}(\s+\p{Lu}|$)"  # róże.11 Dziadek
_SIGNS = [_UNSEEN, _ZERO_WIDTH, _FOR_FTFY, _WESTERN, *_ACCENTS, "[a-zóąćęłńśźż][.!?”]*[0-9]"]


def _decode_again(texts: pl.Series) -> pl.Series:
    """Ftfy is slow, so it is given only the paragraphs that show its kinds of damage."""
    places = texts.str.contains(_FOR_FTFY).arg_true()
    if len(places):
        import ftfy

        config = ftfy.TextFixerConfig(unescape_html=True, uncurl_quotes=False, fix_line_breaks=False, explain=False)
        texts = texts.scatter(places, [ftfy.fix_text(text, config) for text in texts[places]])
    is_western = texts.str.contains(_WESTERN) & ~texts.str.contains(POLISH_LETTER)
    return texts.str.replace_many(_FROM_WESTERN).zip_with(is_western, texts)


def _attach_accents(texts: pl.Series) -> pl.Series:
    """An accent stands before its letter, or else after it."""
    for spelling in ("{accent}{letter}", "{letter}{accent}"):
        letters = {
            spelling.format(accent=accent, letter=letter): accented
            for accent, both in _ACCENTS.items()
            for letter, accented in zip(*both, strict=True)
        }
        texts = texts.str.replace_many(letters)
    return texts


def _settle_zero_widths(texts: pl.Series) -> pl.Series:
    """A space of no width is inside a word (tęs|knił), unless only its parts are words (kierowca|czekał)."""
    pattern = rf"\w+(?:{_ZERO_WIDTH}+\w+)+"
    places = texts.str.contains(_ZERO_WIDTH, literal=True).arg_true()
    parted = texts[places].str.extract_all(pattern).explode().drop_nulls().unique()
    parts = {word: word.replace(_ZERO_WIDTH, " ").split() for word in parted}
    known = analyser.find_known([word for own in parts.values() for word in ("".join(own), *own)])
    apart = {word: " ".join(own) for word, own in parts.items() if "".join(own) not in known and known >= set(own)}
    if apart:
        spaced = [re.sub(pattern, lambda found: apart.get(found[0], found[0]), text) for text in texts[places]]
        texts = texts.scatter(places, spaced)
    return texts.str.replace_all(_ZERO_WIDTH, "", literal=True)


def repair(paragraphs: pl.Series) -> pl.Series:
    """Line feeds stay, so that each word can be traced to its line."""
    places = paragraphs.str.contains("|".join(_SIGNS)).arg_true()
    if places.is_empty():
        return paragraphs
    texts = _attach_accents(_decode_again(paragraphs[places])).str.replace_all(_UNSEEN, "")
    texts = _settle_zero_widths(texts).str.replace_all(_NOTE_NUMBER, "$1$2").str.replace_all(_NOTE_AFTER_STOP, "$1$2")
    return paragraphs.clone().scatter(places, texts)

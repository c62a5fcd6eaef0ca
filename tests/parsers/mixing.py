"""Text as it really comes: paragraphs damaged in many ways, and junk. The samples are model-written."""

import random
import re
import unicodedata

FOREIGN = [
    "The committee has not yet decided whether the old bridge will be repaired or replaced by a new one.",
    "Starý rybář seděl u řeky a čekal na ryby. Jeho pes spal ve stínu a nic nedělal.",
    "Moja sestra je kupila novu knjigu i dala ju je bratu. On je sada kod kuce.",
    "Der Lehrer hat den Kindern gestern eine lange Geschichte vorgelesen.",
    "Вчера мы долго ждали поезда, а потом пошли домой пешком.",
    "Deti sa hrali na dvore a mama varila obed. Otec prišiel neskoro.",
]
FOOTER = "Serwis korzysta z plików cookie. Zapisz się na nasz biuletyn! Czytaj dalej w aplikacji."


def _strip_diacritics(text, draw):
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)).replace("ł", "l").replace("Ł", "L")


def _tweet(text, draw):
    return f"@sowa{draw.randrange(99)} {text.rstrip('.')} #dzisiaj #życie https://t.example/{draw.randrange(999)}"


DAMAGES = {
    "tweet": _tweet,
    "emoji": lambda text, draw: re.sub(r"(?<=\w{4})\.(?= [A-Z]|$)", lambda _: draw.choice([" 😀", " :)", " xD"]), text),
    "double decoding": lambda text, draw: text.encode().decode("latin-1"),
    "western page": lambda text, draw: text.encode("cp1250", "replace").decode("cp1252", "replace"),
    "lost letters": lambda text, draw: re.sub("[ąćęłńśźż]", "?", text),
    "cid": lambda text, draw: re.sub("[ąćęńśźż]", lambda letter: f"(cid:{ord(letter[0])})", text),
    "detached accents": lambda text, draw: text.replace("ą", "˛a").replace("ę", "˛e").replace("ż", "˙z"),
    "split letters": lambda text, draw: re.sub("(?<=[a-z])([ąęł])", r" \1", text),
    "footnotes": lambda text, draw: re.sub(r"(?<=[a-ząę]{4})(?=[.,])", lambda _: str(draw.randrange(1, 99)), text),
    "note marks": lambda text, draw: re.sub(r"(?<=[a-ząę]{4})(?=[.,])", "[12]", text),
    "fillers": lambda text, draw: re.sub(r"(?<=[a-ząę]{5}) (?=[a-z])", "... yyy... ", text),
    "no diacritics": _strip_diacritics,
    "no punctuation": lambda text, draw: " ".join(re.findall(r"\w+", text.lower())),
    "foreign": lambda text, draw: draw.choice(FOREIGN),
    "footer": lambda text, draw: FOOTER,
}


def mix(paragraphs, seed, share=1 / 3):
    """The paragraphs and a footer, and after them so much junk that it is that share of the whole."""
    draw = random.Random(seed)
    count = round(len(paragraphs) * share / (1 - share))
    junk = [DAMAGES[draw.choice(list(DAMAGES))](draw.choice(paragraphs), draw) for _ in range(count)]
    mixed = [*paragraphs, FOOTER]
    for paragraph in junk:
        mixed.insert(draw.randrange(len(mixed) + 1), paragraph)
    return mixed

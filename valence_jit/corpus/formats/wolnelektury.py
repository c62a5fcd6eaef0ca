"""The XML of the library Wolne Lektury."""

from valence_jit.corpus import prose, xml
from valence_jit.corpus.format import Format, Gives

_BLOCKS = """akap akap_dialog akap_cd strofa dlugi_cytat poezja_cyt motto dedykacja nazwa_utworu podtytul
naglowek_czesc naglowek_rozdzial naglowek_podrozdzial srodtytul naglowek_akt naglowek_scena"""
_OMITTED = """RDF motyw pa pe pr pt ptrad uwaga extra nota nota_red abstrakt autor_utworu dzielo_nadrzedne motto_podpis
naglowek_osoba lista_osob didaskalia didask_tekst miejsce_czas"""


class _Work(prose.Markup):
    BLOCKS = set(_BLOCKS.split())
    CELLS = {"kol", "kwestia"}
    BREAKS = {"wers", "wers_akap", "wers_wciety", "wers_cd", "br"}
    OMITTED = set(_OMITTED.split())

    def data(self, text: str) -> None:
        """The library types its dashes and quotes in ASCII, and ends a verse with a slash."""
        super().data(text.replace("---", "—").replace(",,", "„").replace("/\n", "\n"))


FORMAT = Format(matches=xml.has_root("utwor"), gives=Gives.PARAGRAPHS, read=_Work.read)

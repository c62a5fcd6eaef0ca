"""Polish aspect pairs, told by their spelling: loosely, to pool evidence, and strictly, to name a verb's partner."""

import re
import unicodedata
from functools import cache

_ASPECT = re.compile("(owywać|ywać|iwać|ować|[ae]wać|nąć|i?[aeiyąu]+ć|ść|źć)$")
_ALTERNATIONS = {"sz": "s", "cz": "k", "dz": "d", "rz": "r", "c": "t", "ł": "l"}
_ALTERNATING = re.compile("|".join(_ALTERNATIONS))
_VOWELS = re.compile("[aeiouy\u0300-\u036f]")

# The endings of a perfective verb, and those that its imperfective may have. The first ending that fits decides.
_ENDINGS = {
    "ować": "owywać",  # zbudować, zbudowywać
    "ynąć": "ywać",  # wpłynąć, wpływać
    "inąć": "ijać",  # zwinąć, zwijać
    "nąć": "ać iwać ywać",  # wniknąć, wnikać
    "ać": "ywać iwać awać ewać",  # opisać, opisywać; oddać, oddawać; ogrzać, ogrzewać
    "ścić": "szczać",  # wpuścić, wpuszczać
    "ździć": "żdżać",  # zagwoździć, zagważdżać
    "dzić": "dzać",  # obudzić, obudzać
    "cić": "cać",  # wrócić, wracać
    "sić": "szać",  # zaprosić, zapraszać
    "zić": "żać",  # obrazić, obrażać
    "lić": "lać",  # zapalić, zapalać
    "oić": "ajać",  # uspokoić, uspokajać
    "ić": "iać ijać ować ywać",  # zmienić, zmieniać; zabić, zabijać; kupić, kupować
    "yć": "ać ywać iwać",  # włączyć, włączać; ukryć, ukrywać
    "uć": "uwać",  # wykuć, wykuwać
    "eć": "ewać",  # dojrzeć, dojrzewać
}
_LAST_O = re.compile("[oó](?=[^aąeęiouóy]*$)")


@cache
def find_stem(verb: str) -> str | None:
    """What a Polish verb shares with its aspect partner: zaprosić and zapraszać. A few strangers share it too."""
    stem, found = _ASPECT.subn("", verb)
    if not found:
        return None
    stem = _ALTERNATING.sub(lambda match: _ALTERNATIONS[match[0]], stem)
    return verb[:2] + _VOWELS.sub("", unicodedata.normalize("NFD", stem))


def derive_imperfectives(verb: str) -> set[str]:
    """What the imperfective of this verb could be, if it is perfective. The last o of its root may turn to a."""
    ending = next(filter(verb.endswith, _ENDINGS), None)
    if ending is None:
        return set()
    stem = verb.removesuffix(ending)
    if ending.endswith(("ić", "yć")):
        return {each + new for each in (stem, _LAST_O.sub("a", stem)) for new in _ENDINGS[ending].split()}
    return {stem + new for new in _ENDINGS[ending].split()}

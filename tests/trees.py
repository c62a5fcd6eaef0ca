"""Small model-written treebank sentences and parse forests."""


def conllu(words):
    """CoNLL-U from `form lemma POS features head relation`, with words parted by semicolons and ~ for a space.

    POS/TAG gives a tag too.
    """
    lines = []
    for number, word in enumerate(words.split("; "), 1):
        form, lemma, pos, features, head, relation = (field.replace("~", " ") for field in word.split())
        pos, _, tag = pos.partition("/")
        lines.append("\t".join([str(number), form, lemma, pos, tag or "_", features, head, relation, "_", "_"]))
    return "\n".join(lines) + "\n\n"


def node(nid, category, *choices, **features):
    """A phrase of a Świgra forest. A choice is its children's numbers, * marking a head, after ! if it is chosen."""
    fields = "".join(f'<f type="{name}">{value}</f>' for name, value in features.items())
    children = "".join(
        f'<children chosen="{str(choice[0] == "!").lower()}">'
        + "".join(f'<child nid="{c.strip("*!")}" head="{str("*" in c).lower()}"/>' for c in choice.split())
        + "</children>"
        for choice in choices
    )
    phrase = f"<nonterminal><category>{category}</category>{fields}</nonterminal>"
    return f'<node nid="{nid}" from="0">{phrase}{children}</node>'


def word(nid, orth, base, tag):
    terminal = f'<terminal><orth>{orth}</orth><base>{base}</base><f type="tag">{tag}</f></terminal>'
    return f'<node nid="{nid}" from="{nid}">{terminal}</node>'


def forest(text, *nodes):
    return f'<?xml version="1.0"?>\n<forest><text>{text}</text>' + "\n".join(nodes) + "</forest>\n"


READS = conllu("She she PRON Case=Nom 2 nsubj; reads read VERB _ 0 root; books book NOUN _ 2 obj")
WAITS = [
    node(0, "wypowiedzenie", "*1"),
    node(1, "zdanie", "*2 6", "*2 7", "*2 8", neg="nie"),
    node(2, "ff", "*3"),
    node(3, "fwe", "*4"),
    node(4, "formaczas", "*5", osoba=1),
    word(5, "czekam", "czekać", "fin:sg:pri:imperf"),
    node(6, "fw", "*9", tfw="prepnp(na,bier)"),
    node(7, "fw", "*9", "*10", tfw="advp"),
    node(8, "fl", "*10"),
    node(9, "fpm", "*11 12", przyim="na", przypadek="bier"),
    node(10, "fpm", "*11 12", przyim="na", przypadek="miej"),
    node(11, "przyimek", "*13"),
    node(12, "fno", "*14"),
    word(13, "na", "na", "prep"),
    word(14, "molo", "molo", "subst"),
]
WALENTY = """% a comment
szukać: pewny: _: : imperf: subj{np(str)} + obj{np(gen)}
bawić się: potoczny: _: : imperf: subj,controller{np(str)}+{np(inst);prepnp(w,acc)}
kupić: pewny: _: : perf: subj{np(str)} + {np(inst)} + {lex(np(gen),sg,'a + b; 5%',ratr({adjp(agr)} + {or}))}
kupić: pewny: _: : perf: subj{np(str)} + obj{np(str)}
kupić: zły: _: : perf: subj{np(str)} + {np(dat)}
mówić: pewny: _: : imperf: {cp(że);cp(int);prepncp(o,loc,że);comprepnp(na temat);xp(mod);prepadjp(po,postp)}
"""

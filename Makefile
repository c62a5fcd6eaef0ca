# make demo    extract a dictionary from the bundled sample, or from TEXT=yours.txt
# make parsers install spaCy and UDPipe for --parser, which `make test` then tests too
# make test    run the tests;  make lint: check style and types;  make bench: measure speed and memory
# make quick   run the tests that take under a minute;  make coverage: run tests with the JIT off, and count lines
# make docs    write the command reference, and the measured tables, into the README and docs/
# make data    download the public corpus, dictionaries and treebanks into data/
# make paper   regenerate the tables from data/ or DATA=folder, or else from the bundled sample
# make model   relearn the Polish parser and the bundled model from the same data
# make meanings  remake the bundled English word vectors, with an encoder that it downloads

# The flags stand in SHELL, since make 3.81 on macOS ignores .SHELLFLAGS.
SHELL := bash -e -o pipefail
.SECONDARY:
.PHONY: demo parsers test quick coverage docs lint bench data paper model meanings dictionary-models needs-data always

PYTHON ?= python3
VENV ?= .venv
TEXT ?= fixtures/sample.txt
DATA ?= data
BUILD ?= build
SEED ?= 0

python := $(VENV)/bin/python
recent = $(1) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2> /dev/null
valence := $(python) -m valence_jit

demo: $(VENV)/.run
	@mkdir -p $(BUILD)/demo
	$(valence) extract --examples=20 --html=$(BUILD)/demo/dictionary.html "$(TEXT)" > $(BUILD)/demo/dictionary.part
	@mv $(BUILD)/demo/dictionary.part $(BUILD)/demo/dictionary.tsv
	@$(valence) show --top=3 $(BUILD)/demo/dictionary.tsv
	@echo "The whole dictionary is $(BUILD)/demo/dictionary.tsv. Open $(BUILD)/demo/dictionary.html in a browser."

parsers: $(VENV)/.parsers

test: $(VENV)/.dev
	$(python) -m pytest

quick: $(VENV)/.dev
	$(python) -m pytest -m "not slow"

coverage: $(VENV)/.dev
	$(python) -m coverage erase
	NUMBA_DISABLE_JIT=1 $(python) -m coverage run -m pytest -m "not compiled"
	$(python) -m coverage combine --quiet
	$(python) -m coverage report

lint: $(VENV)/.dev
	$(python) -m ruff check .
	$(python) -m ruff format --check .
	$(python) -m mypy

data: $(VENV)/.run
	$(python) -m valence_jit.lab.download $(DATA)

$(VENV)/.run $(VENV)/.dev $(VENV)/.paper $(VENV)/.bench $(VENV)/.meanings $(VENV)/.parsers: $(VENV)/.%: pyproject.toml
	@$(call recent,$(python)) || $(call recent,$(PYTHON)) || { echo "This needs Python 3.11 or later; give PYTHON=path." >&2; exit 1; }
	@$(call recent,$(python)) || $(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV)
	$(python) -m pip install --quiet --disable-pip-version-check --editable '.$(if $(filter-out run,$*),[$*])'
	@touch $@

# The data. Its files may be compressed.

novels := $(sort $(wildcard $(DATA)/eltec-pol/*.xml*))
sdpv := $(wildcard $(DATA)/dictionaries/s_czas_sdpv*)
ifneq ($(and $(novels),$(sdpv)),)
  walenty := $(wildcard $(DATA)/dictionaries/slowczas.pl*)
  walenty_text := $(wildcard $(DATA)/samples/walenty-2013.txt*)
  nominals := $(wildcard $(DATA)/nominals/nouns.txt* $(DATA)/nominals/adjectives.txt*)
  modern := $(sort $(wildcard $(DATA)/modern/*.txt*))
  pdb := $(wildcard $(DATA)/treebanks/pl_pdb-ud-dev.conllu*)
  lfg := $(sort $(wildcard $(DATA)/treebanks/pl_lfg-ud-*.conllu*))
  gold_is := $(wildcard $(DATA)/languages/is/Verbs.conf*)
  gold_en := $(wildcard $(DATA)/languages/en/verbnet3.4*)
  languages := $(if $(gold_is),is) $(if $(gold_en),en)
  out := $(BUILD)/paper
else
  ifeq ($(origin DATA)$(filter data,$(MAKECMDGOALS)),command line)
    $(error $(DATA) lacks eltec-pol/ or dictionaries/s_czas_sdpv; run make data DATA=$(DATA))
  endif
  sample := --sample
  novels := fixtures/sample.txt
  sdpv := fixtures/sample-dictionary.tsv
  out := $(BUILD)/sample
endif

# A recipe that ends in $(whole) writes its target completely or not at all.
whole = > $@.part && mv $@.part $@
code = $(shell find $(addprefix valence_jit/,$(1)) -type f -not -path '*/__pycache__/*')
parser := $(call code,corpus parsers languages forests learning tables disk runtime lexicons stages/parse.py stages/reduce.py \
  stages/lexicon.py models/*.tsv models/confidence.json)
filters := $(call code,*.py stages filters)
learner := $(call code,ranking learning models/meanings models/places.json)

$(out)/inputs: always | $(VENV)/.paper
	@mkdir -p $(out)
	@echo $(novels) $(sdpv) $(walenty) $(modern) $(pdb) $(lfg) $(languages) $(SEED) > $@.part
	@cmp -s $@.part $@ && rm $@.part || mv $@.part $@

$(out)/sdpv-%.tsv: $(sdpv) $(out)/inputs $(parser)
	$(valence) lexicon --part=$* $(sdpv) $(whole)
$(out)/walenty-%.tsv: $(walenty) $(out)/inputs $(parser)
	$(valence) lexicon --part=$* $(walenty) $(whole)
$(out)/nppp-%.tsv: $(out)/sdpv-%.tsv
	$(valence) lexicon --np-pp $< $(whole)

$(out)/novels/forests.tsv: $(novels)
$(out)/modern/forests.tsv: $(modern)
$(out)/novels/forests.tsv $(out)/modern/forests.tsv: $(out)/inputs $(parser)
	@mkdir -p $(@D)
	$(valence) parse --stats=$(@D)/parsed.tsv $(if $(filter modern,$(notdir $(@D))),$(modern),$(novels)) \
	  | $(valence) reduce $(whole)
$(out)/nkjp/forests.tsv: $(out)/inputs $(parser)
	@mkdir -p $(@D)
	$(python) -m valence_jit.lab.training.untag $(addprefix --reported=,$(pdb)) $(DATA)/nkjp1m \
	  | $(valence) parse | $(valence) reduce $(whole)
$(out)/nominals/ae.tsv: $(novels) $(modern) $(out)/inputs $(parser) $(filters)
	@mkdir -p $(@D)
	$(valence) parse --pos=verb,noun,adjective $(novels) $(modern) | $(valence) reduce \
	  | $(valence) emselect --seed=$(SEED) | $(valence) prelim $(whole)
$(out)/nominals-%.tsv: $(nominals) $(out)/inputs $(parser)
	$(valence) lexicon --pos=noun,adjective --part=$* $(nominals) $(whole)
$(out)/lfg/forests.tsv: $(lfg) $(out)/inputs $(parser)
	@mkdir -p $(@D)
	$(valence) parse $(lfg) | $(valence) reduce $(whole)
$(languages:%=$(out)/%/forests.tsv): $(out)/%/forests.tsv: $(out)/inputs $(parser)
	@mkdir -p $(@D)
	$(valence) parse $(sort $(wildcard $(DATA)/languages/$*/*.conllu*)) | $(valence) reduce $(whole)
$(languages:%=$(out)/%-gold.tsv): $(out)/%-gold.tsv: $(out)/inputs $(parser)
	$(valence) lexicon $(gold_$*) $(whole)
$(languages:%=$(out)/%-train.tsv): $(out)/%-train.tsv: $(out)/%-gold.tsv
	$(valence) lexicon --part=train $< $(whole)
$(out)/tenth/forests.tsv $(out)/hundredth/forests.tsv: $(out)/novels/forests.tsv
	@mkdir -p $(@D)
	awk 'NR == 1 || $$1 ~ /$(if $(filter tenth,$(notdir $(@D))),0,00)\./' $< $(whole)

# Each experiment has a folder, in which the same filters run on its preliminary dictionary, ae.tsv.

$(out)/%/ae.tsv: $(out)/%/forests.tsv $(filters)
	$(valence) emselect --seed=$(SEED) $< | $(valence) prelim $(whole)
$(out)/soft/ae.tsv: $(out)/novels/forests.tsv $(filters)
	@mkdir -p $(@D)
	$(valence) emselect --all $< | $(valence) prelim --soft $(whole)
$(out)/unweighted/ae.tsv: $(out)/novels/forests.tsv $(filters)
	@mkdir -p $(@D)
	cut -f 1-3,5- $< | $(valence) emselect --seed=$(SEED) | $(valence) prelim $(whole)
$(out)/nppp/ae.tsv: $(out)/novels/forests.tsv $(filters)
	@mkdir -p $(@D)
	$(valence) emselect --seed=$(SEED) $< | $(valence) prelim --np-pp $(whole)
$(out)/walenty/ae.tsv: $(out)/novels/ae.tsv
	@mkdir -p $(@D)
	cat $< $(whole)

golds := $(foreach gold,sdpv nppp $(if $(walenty),walenty),$(out)/$(gold)-train.tsv $(out)/$(gold)-test.tsv)
train = --train=$(out)/$(or $(filter nppp walenty,$*),sdpv)-train.tsv
learn = $(train) --save=$(@:.tsv=.json)

$(out)/%/ae-a.tsv: $(out)/%/ae.tsv $(golds)
	$(valence) filter-args $(learn) $< $(whole)
$(out)/%/ae-c.tsv: $(out)/%/ae-a.tsv
	$(valence) filter-matrix $(learn) $< $(whole)
$(out)/%/ae-f.tsv: $(out)/%/ae.tsv $(golds)
	$(valence) filter-frames $(learn) $< $(whole)
$(out)/%/ae-cf.tsv: $(out)/%/ae-c.tsv $(out)/%/ae-f.tsv
	$(valence) combine union $^ $(whole)
$(out)/%/rank.tsv: $(out)/%/ae.tsv $(golds) $(learner)
	$(valence) rank --seed=$(SEED) $(learn) $< $(whole)
$(out)/%/rank-all.tsv: $(out)/%/ae.tsv $(out)/%/rank.tsv
	$(valence) rank --all --model=$(@D)/rank.json $< $(whole)
$(out)/%/bundled.tsv: $(out)/%/ae.tsv $(learner) valence_jit/models/rank.json
	$(valence) rank $< $(whole)
$(out)/%/bundled-all.tsv: $(out)/%/ae.tsv $(out)/%/bundled.tsv
	$(valence) rank --all $< $(whole)
$(out)/%/applied.tsv: $(out)/%/ae.tsv $(out)/novels/rank.tsv
	$(valence) rank --model=$(out)/novels/rank.json $< $(whole)

$(out)/ablation.tsv: $(out)/novels/ae.tsv $(golds) $(learner) valence_jit/lab/paper/ablation.py
	$(python) -m valence_jit.lab.paper.ablation --seed=$(SEED) $(if $(walenty),--second=$(out)/walenty-train.tsv) \
	  $< $(out)/sdpv-train.tsv $(whole)
$(out)/disambiguation.tsv: $(out)/novels/forests.tsv $(pdb) $(lfg) $(filters) valence_jit/lab/paper/disambiguation.py
	$(python) -m valence_jit.lab.paper.disambiguation $(addprefix --treebank=,$(pdb) $(lfg)) $< $(whole)
$(out)/clauses.tsv: $(out)/novels/forests.tsv $(pdb) $(filters) valence_jit/lab/paper/parser_accuracy.py
	$(python) -m valence_jit.lab.paper.parser_accuracy --treebank=$(pdb) $< $(whole)
$(out)/places.tsv: $(out)/novels/bundled.tsv $(walenty_text) $(call code,entries) valence_jit/lab/paper/beyond_frames.py
	$(python) -m valence_jit.lab.paper.beyond_frames --walenty=$(walenty_text) $< $(<D)/ae.tsv $(whole)
$(out)/nouns-adjectives.tsv: $(out)/nominals/bundled.tsv $(out)/nominals-test.tsv $(call code,models/rank-*.json)
	$(python) -m valence_jit.lab.paper.beyond_frames --nominals=$(out)/nominals-test.tsv $< $(<D)/ae.tsv $(whole)

polish := $(out)/lfg/ae.tsv $(out)/nkjp/ae.tsv
$(out)/languages.tsv: $(polish) $(languages:%=$(out)/%/ae.tsv) $(languages:%=$(out)/%-gold.tsv) $(golds) $(learner)
	$(python) -m valence_jit.lab.paper.other_languages --seed=$(SEED) --polish-gold=$(out)/sdpv-train.tsv $(addprefix --polish=,$(polish)) \
	  $(foreach each,$(languages),$(each) $(out)/$(each)-gold.tsv $(out)/$(each)/ae.tsv) $(whole)

method_rank :=
method_paper := --method=paper
method_untrained := --model=none
obliques := $(foreach method,rank paper untrained,$(out)/obliques/$(method)-kept.tsv $(out)/obliques/$(method)-optional.tsv)
$(obliques): $(out)/obliques/%.tsv: $(pdb) $(lfg) $(out)/inputs $(parser) $(filters) $(learner) $(call code,models/*.json)
	@mkdir -p $(@D)
	$(valence) extract --seed=$(SEED) $(method_$(firstword $(subst -, ,$*))) $(if $(findstring optional,$*),--optional-obliques) \
	  $(pdb) $(lfg) $(whole)

ranked := novels $(if $(walenty),walenty) $(if $(modern),modern)
smaller := $(if $(sample),,tenth hundredth)
results := $(patsubst %,$(out)/%/rank.tsv,$(ranked)) \
  $(patsubst %,$(out)/%/ae-cf.tsv,$(ranked) $(smaller) soft unweighted nppp) \
  $(patsubst %,$(out)/%/bundled.tsv,$(filter-out walenty,$(ranked)) $(smaller)) \
  $(patsubst %,$(out)/%/applied.tsv,$(smaller)) \
  $(out)/novels/rank-all.tsv $(out)/novels/bundled-all.tsv $(if $(pdb),$(out)/clauses.tsv) \
  $(if $(strip $(languages)),$(out)/languages.tsv) $(if $(walenty_text),$(out)/places.tsv) \
  $(if $(nominals),$(out)/nouns-adjectives.tsv) \
  $(out)/ablation.tsv $(if $(pdb)$(lfg),$(out)/disambiguation.tsv $(obliques))

$(out)/report.md: $(results) $(call code,lab/paper)
	$(python) -m valence_jit.lab.paper.write_report --seed=$(SEED) $(sample) $(out) $(results)

paper: $(out)/report.md
	@echo "The report is $<, and its tables are in $(out)/tables."

docs: $(VENV)/.dev
	$(python) tests/test_docs.py
	$(python) -m valence_jit.lab.docs --paper=$(BUILD)/paper/tables --bench=$(BUILD)/bench README.md docs/*.md

needs-data:
	@test -z "$(sample)" -a -n "$(lfg)" || { echo "This needs the data: run make data, or give DATA=folder." >&2; exit 1; }

model: needs-data $(VENV)/.paper
	$(python) -m valence_jit.lab.training.fit_parser --tagged=$(DATA)/nkjp1m --skladnica=$(DATA)/skladnica \
	  $(addprefix --universal=,$(lfg)) $(addprefix --reported=,$(pdb)) --into=valence_jit/models $(novels) $(modern)
	$(MAKE) dictionary-models

# The second half of `make model`: what is learned from dictionaries.
corpora := $(patsubst %,$(out)/%/ae.tsv,novels $(if $(modern),modern) nkjp tenth)
dictionary-models: needs-data $(out)/nominals/ae.tsv $(out)/nominals-train.tsv $(corpora) $(out)/novels/ae-cf.tsv $(polish) $(languages:%=$(out)/%/ae.tsv) $(languages:%=$(out)/%-train.tsv)
	$(python) -m valence_jit.lab.training.fit_universal --seed=$(SEED) --save=valence_jit/models/universal.json \
	  $(foreach each,$(polish),$(out)/sdpv-train.tsv $(each)) \
	  $(foreach each,$(languages),$(out)/$(each)-train.tsv $(out)/$(each)/ae.tsv)
	$(python) -m valence_jit.lab.training.fit_ranking --seed=$(SEED) --gold=$(out)/sdpv-train.tsv \
	  $(if $(walenty),--second=$(out)/walenty-train.tsv) --save=valence_jit/models/rank.json $(corpora)
	$(python) -m valence_jit.lab.training.fit_places --seed=$(SEED) --walenty=$(walenty_text) \
	  --save=valence_jit/models/places.json $(corpora)
	for pos in noun adjective; do $(python) -m valence_jit.lab.training.fit_nominals --seed=$(SEED) --pos=$$pos \
	  --gold=$(out)/nominals-train.tsv --save=valence_jit/models/rank-$$pos.json $(out)/nominals/ae.tsv; done
	cp $(out)/novels/ae-a.json valence_jit/models/filter-args.json
	cp $(out)/novels/ae-c.json valence_jit/models/filter-matrix.json
	cp $(out)/novels/ae-f.json valence_jit/models/filter-frames.json

meanings: needs-data $(VENV)/.meanings $(out)/en/ae.tsv $(out)/en-train.tsv
	$(python) -m valence_jit.lab.training.embed_verbs --encoder=sentence-transformers/all-mpnet-base-v2 --before=to \
	  --save=valence_jit/models/meanings/english.txt $(out)/en/ae.tsv $(out)/en-train.tsv

bench: needs-data $(VENV)/.bench
	$(python) tests/bench/run.py --repeats=$(or $(REPEATS),3) $(DATA) $(BUILD)/bench $(JOBS)

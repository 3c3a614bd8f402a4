# Each target installs what it needs into .venv. They need Python 3.10 or later, with venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-quick lint test-firmware bench flash-size deploy deploy-lib packages picture

demo: .venv/sim
	$(BIN)/tlc59-sim main.py

test: .venv/dev
	$(BIN)/pytest -q -n auto --dist worksteal

# For use while editing: a sample of each test's cases. tests/conftest.py has the rule.
test-quick: .venv/dev
	$(BIN)/pytest -q -n auto --dist worksteal --quick

lint: .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

image = $(or $(FIRMWARE),$(error give an image: make $@ FIRMWARE=some.uf2))
# A UF2 block names its chip's family at byte 28. Only an RP2350 needs Node.
rp2350 = $(and $(FIRMWARE),$(filter e48bff57 e48bff59,$(shell od -An -tx4 -j28 -N4 "$(FIRMWARE)")))

# QUICK=1 runs an RP2040 there too, which is quicker. TESTS="-k heap" passes options to pytest.
test-firmware: .venv/dev $(if $(QUICK)$(rp2350),.venv/node/node_modules/rp2350js)
	$(BIN)/pytest -v tests/interpreters --firmware="$(image)" $(if $(QUICK),--node) $(TESTS)

bench: .venv/dev $(if $(QUICK),.venv/node/node_modules/rp2350js)
	$(BIN)/python -m benchmarks "$(image)" $(if $(QUICK),--node)

flash-size: .venv/dev
	$(BIN)/python -m tools.flash

# PORT=/dev/ttyACM1 picks a board, and SOURCE=1 installs .py files in place of .mpy.
to_board = $(BIN)/tlc59-install $(if $(PORT),--port "$(PORT)") $(if $(SOURCE),--source)

# OVERWRITE="boot.py main.py" replaces those files, which are otherwise kept.
deploy: .venv/deploy
	$(to_board) --demo --overwrite $(OVERWRITE)

deploy-lib: .venv/deploy
	$(to_board)

packages:
	PYTHONPATH=host:lib $(PYTHON) -m tools.packages

picture: .venv/sim
	$(BIN)/python -m tools.picture docs/demo.svg

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/sim: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -q -e ".[sim]"
	touch $@

.venv/dev: requirements-dev.txt .venv/sim
	$(BIN)/pip install -q -e ".[board]" -r requirements-dev.txt
	touch $@

.venv/node/node_modules/rp2350js: | $(BIN)/pip
	npm install --prefix .venv/node --no-save --no-package-lock --ignore-scripts rp2350js@2.0.1

# mpy-cross has no wheel for some computers. A board then gets source, and the installer says so.
.venv/deploy: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[board]" || $(BIN)/pip install -q -e . "mpremote>=1.28,<2"
	touch $@

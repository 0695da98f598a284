# A thin front for CMake. Each target first installs the system packages that it needs.

BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CMAKE_FLAGS ?=
MAKEFLAGS += --no-print-directory

define build
	@cmake -S . -B $(BUILD) --log-level=WARNING $(1) $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS)
endef

.PHONY: all demo test bench lint clean
.NOTPARALLEL:

all:
	@scripts/need build bench
	$(call build,-DINSDEL_BENCH=ON)

demo: all
	@scripts/demo $(BUILD)/insdel

test:
	@scripts/need build bench test
	$(call build,-DINSDEL_BENCH=ON -DINSDEL_TESTS=ON)
	@cd $(BUILD) && ctest --parallel $(JOBS) --output-on-failure $(CTEST_FLAGS)

bench: all
	@$(BUILD)/insdel-bench

lint:
	@scripts/need build bench test lint
	@scripts/lint

clean:
	rm -rf $(BUILD) $(BUILD)-*

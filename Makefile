# Shortcuts over CMake. Missing libraries are fetched into build/deps; see cmake/Dependencies.cmake.

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
MAKEFLAGS += --no-print-directory
# More CMake settings, such as CMAKE_FLAGS=-DLOXIA_GLPK=OFF.
CMAKE_FLAGS ?=
# Without a system CMake, one from PyPI.
CMAKE := $(or $(shell command -v cmake),$(CURDIR)/build/tools/cmake/data/bin/cmake)
CTEST := $(dir $(CMAKE))ctest

.PHONY: all demo test clean

all: $(CMAKE)
	@test -f build/CMakeCache.txt -a -z '$(CMAKE_FLAGS)' || $(CMAKE) --preset release $(CMAKE_FLAGS)
	@$(CMAKE) --build build --parallel $(JOBS) --target loxia_cli

demo: all
	build/loxia solve examples/portfolio.cbf

test: $(CMAKE)
	@cmake/install-googletest
	@$(CMAKE) --preset release -DLOXIA_TESTS=ON $(CMAKE_FLAGS)
	@$(CMAKE) --build build --parallel $(JOBS)
	$(CTEST) --test-dir build --parallel $(JOBS) --output-on-failure

clean:
	rm -rf build

$(CURDIR)/build/tools/cmake/data/bin/cmake:
	python3 -m pip install --quiet --target build/tools cmake==3.31.6

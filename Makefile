# make        build/liblegacylock.so and build/legacylock
# make demo   show the locks at work
# make test   run every test; TEST='./cicsenq -run Scenarios' picks some
# make lint   go vet and golangci-lint
# make bench  measure; BENCH=name picks some

GO ?= go
VERSION := $(shell sed -n 's/^.define LEGACYLOCK_VERSION "\(.*\)"/\1/p' include/legacylock.h)
SONAME := liblegacylock.so.1
LINT := build/tools/golangci-lint-v2.15.0
TEST ?= ./...

SOURCES := go.mod go.sum Makefile capi/exports.map $(wildcard include/*) \
	$(shell find . \( -name build -o -name .git -o -name testdata -o -name harness -o -name bench -o -name tests -o -name cobol-examples \) -prune \
		-o \( -name '*.go' -o -name '*.[ch]' -o -name '*.sql' \) ! -name '*_test.go' -print)

# The library binds its own symbols to itself and exports only its entry points,
# so a host with a SQLite of its own is safe.
LINK := -Wl,-soname,$(SONAME) -Wl,--version-script=$(CURDIR)/capi/exports.map -Wl,-Bsymbolic
export CGO_ENABLED := 1
TAGS := sqlite_omit_load_extension
TEST_TAGS = $(TAGS),failpoints

.PHONY: all demo test lint bench clean
all: build/liblegacylock.so build/legacylock

build/liblegacylock.so: $(SOURCES)
	@scripts/need gcc
	$(GO) build -trimpath -tags $(TAGS) -buildmode=c-shared -ldflags '-w -extldflags "$(LINK)"' -o build/new/$(@F) ./capi
	@mv build/new/$(@F) $@ && rm -r build/new && ln -sf $(@F) build/$(SONAME)

# As a position-independent program it shares the library's compiled SQLite.
build/legacylock: $(SOURCES)
	@scripts/need gcc
	$(GO) build -trimpath -tags $(TAGS) -buildmode=pie -ldflags '-w -X main.version=$(VERSION)' -o $@ ./cmd/legacylock
	@touch $@

build/actor: $(wildcard internal/harness/actor/*.go internal/harness/wire/*.go) go.mod
	$(GO) build -trimpath -o $@ ./internal/harness/actor
	@touch $@

demo: all
	@scripts/need gnucobol3
	@cobol-examples/demo.sh

test: all build/actor
	@scripts/need gnucobol3 g++ binutils strace $(TEST_PACKAGES)
	$(GO) test -trimpath -tags $(TEST_TAGS) -count=1 -timeout 30m $(TEST)

lint: $(LINT)
	$(GO) vet -trimpath -tags $(TAGS) ./...
	$(LINT) run --build-tags $(TEST_TAGS),torture

$(LINT):
	GOBIN=$(CURDIR)/build/tools $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(subst golangci-lint-,,$(@F))
	mv build/tools/golangci-lint $@

bench: all build/actor
	@scripts/need gnucobol3 libdb5.3-dev libsqlite3-dev $(BENCH_PACKAGES)
	$(GO) run -trimpath -tags $(TAGS) ./bench $(BENCH)

clean:
	rm -rf build

-include $(wildcard mk/*.mk)

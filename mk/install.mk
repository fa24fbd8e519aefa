# make install    into PREFIX, or under DESTDIR for a staging folder
# make uninstall  with the same PREFIX and DESTDIR
# make package    a .deb and a tarball, in build/

PREFIX ?= /usr/local
NFPM := build/tools/nfpm-v2.48.0

TEST_PACKAGES += git pkg-config man-db graphviz uidmap
BENCH_PACKAGES += time

.PHONY: install uninstall package
install uninstall package: export PREFIX := $(PREFIX)
install uninstall package: export DESTDIR := $(DESTDIR)
install uninstall package: export VERSION := $(VERSION)
install uninstall package: export SONAME := $(SONAME)

install: all
	@packaging/install install

uninstall:
	@packaging/install uninstall

PACKAGE_DIR ?= build
package: all $(NFPM)
	@scripts/need binutils
	@packaging/package $(NFPM) "$$($(GO) env GOARCH)" "$(PACKAGE_DIR)"

# A test installs the .deb, and building nfpm must not count against its deadline.
test: $(NFPM)

$(NFPM):
	GOBIN=$(CURDIR)/build/tools $(GO) install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(subst nfpm-,,$(@F))
	mv build/tools/nfpm $@

# make test-hosts   two hosts and a server in network namespaces; needs root

TEST_PACKAGES += postgresql pgbouncer
BENCH_PACKAGES += postgresql libpq-dev

.PHONY: test-hosts
test-hosts: all build/actor
	@scripts/need gnucobol3 postgresql iproute2
	$(GO) test -trimpath -tags $(TAGS),failpoints,hosts -count=1 -timeout 30m ./tests/hosts

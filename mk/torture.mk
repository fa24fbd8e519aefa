# make torture  the long forms of the tests of kills, histories and damage, and the sabotages that they must catch

.PHONY: torture
torture: export TORTURE := 1
torture:
	$(MAKE) test TEST_TAGS=$(TEST_TAGS),torture TEST='-timeout 3h -p 1 -v ./internal/lock ./internal/lock/shm ./tests/proof'

#include <stdbool.h>

struct nofork_entry;

void nofork_forbid(void);
void nofork_allow(void);
bool nofork_is_ours(const struct nofork_entry *entry);

/* These two are called with forks forbidden. */
struct nofork_entry *nofork_add(int fd);
void nofork_close(struct nofork_entry *entry);

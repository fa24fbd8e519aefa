/* Sockets that a forked child does not keep. */
#include <stdbool.h>

struct link_socket;

/* Returns NULL, and sets errno, if it fails. */
struct link_socket *link_open(int family, int *fd);
/* The host may have closed the descriptor, and opened something else under its number. */
bool link_is_ours(const struct link_socket *s);
/* Ends the connection, whoever else has the socket open. */
void link_shut(const struct link_socket *s);
void link_close(struct link_socket *s);

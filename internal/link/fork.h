/* Sockets that a forked child does not keep. */
struct link_socket;

/* Returns NULL, and sets errno, if it fails. */
struct link_socket *link_open(int family, int *fd);
/* Ends the connection, whoever else has the socket open. */
void link_shut(const struct link_socket *s);
void link_close(struct link_socket *s);

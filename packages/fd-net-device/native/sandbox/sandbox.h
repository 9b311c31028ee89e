// What the parts of the sandbox program share.
#ifndef PACKETLOOM_SANDBOX_H
#define PACKETLOOM_SANDBOX_H

#include <stdbool.h>
#include <sys/types.h>

// Our end of a socket to the simulation. When the other end closes, however that comes about, we end too.
enum { CONTROL = 3 };
enum { EXIT_USAGE = 2, EXIT_FORBIDDEN = 77 };

// Returns `result`, or if that is negative says "cannot ACTION" with the cause, and exits.
int must(int result, const char *action);

// Returns false if the file could not be written.
bool write_file(const char *path, const char *text);

// Joins the namespaces of the holder with that process id.
void enter_network(pid_t holder);

// Moves to a new network namespace whose one link, eth0, has these addresses ("" for none) and the default
// routes. Returns a descriptor for the link's other end.
int make_link(int mtu, const char *ipv4, const char *ipv6);

_Noreturn void hold(int mtu, const char *ipv4, const char *ipv6);
_Noreturn void forward_port(pid_t holder, int port);
_Noreturn void publish_port(int port);

#endif

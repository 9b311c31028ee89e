// What can be asked of the interface behind a TAP's descriptor or a packet socket. Each returns −1 and sets errno where it fails.
#ifndef PACKETLOOM_INTERFACE_H
#define PACKETLOOM_INTERFACE_H

#include <net/if.h>

// What comes with each frame. src/native.ts repeats these numbers.
enum framing { BARE_FRAMES, TAP_WITH_OFFLOADS, SOCKET_WITH_OFFLOADS };

// Has the kernel leave checksums and segmenting to us where the descriptor allows that, and returns its framing.
int take_over_offloads(int descriptor);

// The frames that found a packet socket's buffer full since the last call.
long count_socket_drops(int descriptor);

// Opens the /proc/net/dev that lists a TAP, wherever that has been moved to, and gives its present name.
int open_tap_counters(int descriptor, char name[IFNAMSIZ]);

#endif

// The work that the kernel leaves to a network card: checksums, cutting large segments into packets, and
// joining packets again. The header that asks for it is that of the Virtio specification, 1.2, §5.1.6.
#ifndef PACKETLOOM_OFFLOAD_H
#define PACKETLOOM_OFFLOAD_H

#include "headers.h"

// TAP devices and packet sockets have its fields in the machine's byte order.
struct offload_header {
  uint8_t flags;
  uint8_t kind;
  uint16_t header_length;
  uint16_t segment_size;
  uint16_t checksum_start;
  uint16_t checksum_offset;
};

enum { NEEDS_CHECKSUM = 1 };
enum { WHOLE = 0, TCP_IN_IPV4 = 1, TCP_IN_IPV6 = 4, UDP_DATAGRAMS = 5, HAS_ECN = 0x80 };

// A frame from the kernel, which may stand for many.
struct cutting {
  const uint8_t *frame;
  size_t length;
  struct offload_header header;
  struct layout layout;
  size_t count;
  bool is_cut;
};

// Sets `count`. A large frame of a kind that cannot be cut stays one, and is then too big for its device.
void plan_cutting(struct cutting *cutting);

// Writes one of its frames to `target`, as far as that has room, and returns the frame's full length.
// `is_summed` tells whether its transport checksum was computed here.
size_t cut_frame(const struct cutting *cutting, size_t position, uint8_t *target, size_t room, bool *is_summed);

// Writes frames that lie end to end in `frames`, each run of one TCP connection as one large segment.
// Returns how many frames could not be written, and sets errno if any.
size_t write_joined(int descriptor, uint8_t *frames, const uint32_t *lengths, size_t count);

#endif

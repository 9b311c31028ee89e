#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "offload.h"

enum { MOST_JOINED = 64, LARGEST_FRAME = 65535, DONT_FRAGMENT = 0x40 };

// The kernel trusts a joined segment, so a frame that an error model has damaged must go alone.
static bool is_sound(const uint8_t *frame, size_t length, const struct layout *layout) {
  const uint8_t *ip = frame + layout->ip;
  bool is_ip_sound = layout->is_ipv6 ? layout->ip + 40 + get16(ip + IPV6_LENGTH) == length
                                     : layout->ip + get16(ip + IPV4_LENGTH) == length &&
                                           sum_bytes(ip, layout->transport - layout->ip, 0) == 0xffff;
  return is_ip_sound &&
         sum_bytes(frame + layout->transport, length - layout->transport, sum_pseudo_header(frame, length, layout)) == 0xffff;
}

static bool is_same(const uint8_t *one, const uint8_t *other, size_t start, size_t end) {
  return memcmp(one + start, other + start, end - start) == 0;
}

// Whether cutting would make `next` of `first`, at that position: all but lengths, numbers, checksums and PSH is equal, ECN marks too.
static bool follows(const uint8_t *first, const uint8_t *next, const struct layout *layout, size_t position, size_t skipped) {
  size_t ip = layout->ip, tcp = layout->transport;
  bool is_ip_same;
  if (layout->is_ipv6) {
    is_ip_same = is_same(first, next, 0, ip + IPV6_LENGTH) && is_same(first, next, ip + IPV6_LENGTH + 2, tcp);
  } else {
    // RFC 6864 §4.1: the identification means nothing in a packet that may not be fragmented.
    bool is_id_next = first[ip + IPV4_FLAGS] & DONT_FRAGMENT ||
                      get16(next + ip + IPV4_ID) == (uint16_t)(get16(first + ip + IPV4_ID) + position);
    is_ip_same = is_id_next && is_same(first, next, 0, ip + IPV4_LENGTH) && is_same(first, next, ip + IPV4_FLAGS, ip + IPV4_CHECKSUM) &&
                 is_same(first, next, ip + IPV4_CHECKSUM + 2, tcp);
  }
  return is_ip_same && is_same(first, next, tcp, tcp + TCP_SEQUENCE) &&
         get32(next + tcp + TCP_SEQUENCE) == get32(first + tcp + TCP_SEQUENCE) + (uint32_t)skipped &&
         is_same(first, next, tcp + TCP_ACKNOWLEDGMENT, tcp + TCP_FLAGS) && (next[tcp + TCP_FLAGS] & ~FLAG_PSH) == FLAG_ACK &&
         is_same(first, next, tcp + TCP_FLAGS + 1, tcp + TCP_CHECKSUM) && is_same(first, next, tcp + TCP_CHECKSUM + 2, layout->payload);
}

// Adds the payloads of the frames that can follow the first to `parts`, and makes its headers cover them. Returns how many frames that is.
static size_t join(uint8_t *first, const uint32_t *lengths, size_t count, struct offload_header *header, struct iovec *parts) {
  struct layout layout;
  size_t total = lengths[0], joined = 1;
  if (count < 2 || !find_layout(first, total, &layout) || layout.protocol != IPPROTO_TCP) return 1;
  uint8_t *tcp = first + layout.transport;
  if (tcp[TCP_FLAGS] != FLAG_ACK || !is_sound(first, total, &layout)) return 1;
  for (uint8_t *next = first + total; joined < count && joined < MOST_JOINED; next += lengths[joined++]) {
    size_t length = lengths[joined];
    if (tcp[TCP_FLAGS] & FLAG_PSH || lengths[joined - 1] != lengths[0] || length > lengths[0] || length <= layout.payload ||
        total + length - layout.payload > LARGEST_FRAME || !follows(first, next, &layout, joined, total - layout.payload) ||
        !is_sound(next, length, &layout)) {
      break;
    }
    parts[joined] = (struct iovec){next + layout.payload, length - layout.payload};
    total += length - layout.payload;
    tcp[TCP_FLAGS] = next[layout.transport + TCP_FLAGS];
  }
  if (joined == 1) return 1;
  set_ip_length(first, total, &layout);
  put16(tcp + TCP_CHECKSUM, sum_pseudo_header(first, total, &layout));
  *header = (struct offload_header){
      .flags = NEEDS_CHECKSUM,
      .kind = layout.is_ipv6 ? TCP_IN_IPV6 : TCP_IN_IPV4,
      .header_length = (uint16_t)layout.payload,
      .segment_size = (uint16_t)(lengths[0] - layout.payload),
      .checksum_start = (uint16_t)layout.transport,
      .checksum_offset = TCP_CHECKSUM,
  };
  return joined;
}

size_t write_joined(int descriptor, uint8_t *frames, const uint32_t *lengths, size_t count) {
  size_t failed = 0;
  int error = 0;
  while (count > 0) {
    struct offload_header header = {0};
    struct iovec parts[1 + MOST_JOINED];
    parts[0] = (struct iovec){&header, sizeof header};
    parts[1] = (struct iovec){frames, lengths[0]};
    size_t joined = join(frames, lengths, count, &header, parts + 1);
    if (TEMP_FAILURE_RETRY(writev(descriptor, parts, 1 + (int)joined)) < 0) {
      failed += joined;
      error = errno;
    }
    for (; joined > 0; joined--, count--) frames += *lengths++;
  }
  errno = error;
  return failed;
}

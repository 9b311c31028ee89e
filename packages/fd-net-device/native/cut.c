#include <netinet/in.h>
#include <string.h>

#include "offload.h"

static bool can_be_cut(struct cutting *cutting) {
  const struct offload_header *header = &cutting->header;
  struct layout *layout = &cutting->layout;
  int kind = header->kind & ~HAS_ECN;
  bool is_tcp = kind == TCP_IN_IPV4 || kind == TCP_IN_IPV6;
  if ((!is_tcp && kind != UDP_DATAGRAMS) || header->segment_size == 0) return false;
  if (!find_layout(cutting->frame, cutting->length, layout) || cutting->length == layout->payload) return false;
  // In a tunnel the header speaks of the inner packet.
  if (header->flags & NEEDS_CHECKSUM && header->checksum_start != layout->transport) return false;
  return layout->protocol == (is_tcp ? IPPROTO_TCP : IPPROTO_UDP);
}

void plan_cutting(struct cutting *cutting) {
  size_t size = cutting->header.segment_size;
  cutting->is_cut = can_be_cut(cutting);
  cutting->count = cutting->is_cut ? (cutting->length - cutting->layout.payload + size - 1) / size : 1;
}

// RFC 768: in UDP, zero would mean that there is no checksum.
static void put_checksum(uint8_t *at, uint16_t sum, bool is_udp) { put16(at, is_udp && sum == 0xffff ? sum : sum ^ 0xffff); }

// The field already holds the sum of the pseudo-header.
static bool finish_checksum(const struct offload_header *header, uint8_t *frame, size_t length) {
  size_t start = header->checksum_start, field = start + header->checksum_offset;
  if (!(header->flags & NEEDS_CHECKSUM) || field + 2 > length) return false;
  put_checksum(frame + field, sum_bytes(frame + start, length - start, 0), header->checksum_offset == UDP_CHECKSUM);
  return true;
}

size_t cut_frame(const struct cutting *cutting, size_t position, uint8_t *target, size_t room, bool *is_summed) {
  const struct layout *layout = &cutting->layout;
  size_t size = cutting->header.segment_size, skipped = position * size;
  bool is_last = position + 1 == cutting->count;
  size_t length = is_last ? cutting->length - skipped : layout->payload + size;
  if (!cutting->is_cut || length > room) {
    memcpy(target, cutting->frame, length < room ? length : room);
    *is_summed = length <= room && finish_checksum(&cutting->header, target, length);
    return length;
  }
  memcpy(target, cutting->frame, layout->payload);
  memcpy(target + layout->payload, cutting->frame + layout->payload + skipped, length - layout->payload);
  if (!layout->is_ipv6) put16(target + layout->ip + IPV4_ID, get16(target + layout->ip + IPV4_ID) + position);
  set_ip_length(target, length, layout);
  uint8_t *transport = target + layout->transport;
  bool is_udp = layout->protocol == IPPROTO_UDP;
  if (is_udp) {
    put16(transport + UDP_LENGTH, length - layout->transport);
  } else {
    uint32_t sequence = get32(transport + TCP_SEQUENCE) + (uint32_t)skipped;
    put16(transport + TCP_SEQUENCE, sequence >> 16);
    put16(transport + TCP_SEQUENCE + 2, sequence);
    if (!is_last) transport[TCP_FLAGS] &= (uint8_t) ~(FLAG_FIN | FLAG_PSH);
    // RFC 3168 §6.1.2: only the first new packet says that the window was reduced.
    if (position > 0) transport[TCP_FLAGS] &= (uint8_t)~FLAG_CWR;
  }
  uint8_t *field = transport + (is_udp ? UDP_CHECKSUM : TCP_CHECKSUM);
  put16(field, 0);
  put_checksum(field, sum_bytes(transport, length - layout->transport, sum_pseudo_header(target, length, layout)), is_udp);
  *is_summed = true;
  return length;
}

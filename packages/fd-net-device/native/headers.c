#include "headers.h"

#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <string.h>

enum { IPV4_SIZE = 20, IPV6_SIZE = 40, TCP_SIZE = 20, UDP_SIZE = 8, MOST_VLAN_TAGS = 2, FRAGMENT_BITS = 0x3fff };

static bool find_ipv4(const uint8_t *frame, size_t length, struct layout *layout) {
  const uint8_t *ip = frame + layout->ip;
  if (length < layout->ip + IPV4_SIZE || ip[0] >> 4 != 4 || get16(ip + IPV4_FLAGS) & FRAGMENT_BITS) return false;
  layout->protocol = ip[9];
  layout->transport = layout->ip + 4 * (size_t)(ip[0] & 15);
  return layout->transport >= layout->ip + IPV4_SIZE;
}

static bool find_ipv6(const uint8_t *frame, size_t length, struct layout *layout) {
  if (length < layout->ip + IPV6_SIZE || frame[layout->ip] >> 4 != 6) return false;
  layout->protocol = frame[layout->ip + 6];
  layout->transport = layout->ip + IPV6_SIZE;
  while (layout->protocol == IPPROTO_HOPOPTS || layout->protocol == IPPROTO_DSTOPTS) {
    if (length < layout->transport + 2) return false;
    layout->protocol = frame[layout->transport];
    layout->transport += 8 * ((size_t)frame[layout->transport + 1] + 1);
  }
  return true;
}

bool find_layout(const uint8_t *frame, size_t length, struct layout *layout) {
  uint16_t type = ETH_P_8021Q;
  layout->ip = ETH_HLEN - 4;
  for (int tags = 0; tags <= MOST_VLAN_TAGS && (type == ETH_P_8021Q || type == ETH_P_8021AD); tags++) {
    layout->ip += 4;
    if (length < layout->ip) return false;
    type = get16(frame + layout->ip - 2);
  }
  layout->is_ipv6 = type == ETH_P_IPV6;
  if (layout->is_ipv6 ? !find_ipv6(frame, length, layout) : type != ETH_P_IP || !find_ipv4(frame, length, layout)) return false;
  if (layout->protocol == IPPROTO_UDP) {
    layout->payload = layout->transport + UDP_SIZE;
    return length >= layout->payload;
  }
  if (layout->protocol != IPPROTO_TCP || length < layout->transport + TCP_SIZE) return false;
  layout->payload = layout->transport + 4 * (size_t)(frame[layout->transport + 12] >> 4);
  return layout->payload >= layout->transport + TCP_SIZE && length >= layout->payload;
}

static uint16_t fold(uint64_t sum) {
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return (uint16_t)sum;
}

// RFC 1071 §2: the words may be added in the machine's own byte order, and several at a time.
uint16_t sum_bytes(const uint8_t *bytes, size_t length, uint32_t initial) {
  typedef uint64_t pair __attribute__((vector_size(16)));
  pair low = {0}, high = {0}, words;
  for (; length >= sizeof words; bytes += sizeof words, length -= sizeof words) {
    memcpy(&words, bytes, sizeof words);
    low += words & 0xffffffff;
    high += words >> 32;
  }
  words = (pair){0};
  memcpy(&words, bytes, length);
  low += high + (words & 0xffffffff) + (words >> 32);
  return fold((uint64_t)ntohs(fold(low[0] + low[1])) + initial);
}

uint16_t sum_pseudo_header(const uint8_t *frame, size_t length, const struct layout *layout) {
  uint32_t rest = layout->protocol + (uint32_t)(length - layout->transport);
  return layout->is_ipv6 ? sum_bytes(frame + layout->ip + 8, 32, rest) : sum_bytes(frame + layout->ip + 12, 8, rest);
}

void set_ip_length(uint8_t *frame, size_t length, const struct layout *layout) {
  uint8_t *ip = frame + layout->ip;
  if (layout->is_ipv6) {
    put16(ip + IPV6_LENGTH, length - layout->ip - IPV6_SIZE);
    return;
  }
  put16(ip + IPV4_LENGTH, length - layout->ip);
  put16(ip + IPV4_CHECKSUM, 0);
  put16(ip + IPV4_CHECKSUM, sum_bytes(ip, layout->transport - layout->ip, 0) ^ 0xffff);
}

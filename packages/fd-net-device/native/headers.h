// Finds the IP and transport headers of an Ethernet frame, and computes their checksums.
#ifndef PACKETLOOM_HEADERS_H
#define PACKETLOOM_HEADERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Offsets of fields within their headers.
enum { IPV4_LENGTH = 2, IPV4_ID = 4, IPV4_FLAGS = 6, IPV4_CHECKSUM = 10, IPV6_LENGTH = 4 };
enum { TCP_SEQUENCE = 4, TCP_ACKNOWLEDGMENT = 8, TCP_FLAGS = 13, TCP_CHECKSUM = 16, UDP_LENGTH = 4, UDP_CHECKSUM = 6 };
enum { FLAG_FIN = 0x01, FLAG_PSH = 0x08, FLAG_ACK = 0x10, FLAG_CWR = 0x80 };

// Where the parts of a frame begin.
struct layout {
  size_t ip, transport, payload;
  bool is_ipv6;
  uint8_t protocol;
};

static inline uint16_t get16(const uint8_t *at) { return (uint16_t)(at[0] << 8 | at[1]); }
static inline uint32_t get32(const uint8_t *at) { return (uint32_t)get16(at) << 16 | get16(at + 2); }

static inline void put16(uint8_t *at, size_t value) {
  at[0] = (uint8_t)(value >> 8);
  at[1] = (uint8_t)value;
}

// False unless the frame holds the whole header of a TCP or UDP packet that is no fragment.
bool find_layout(const uint8_t *frame, size_t length, struct layout *layout);

// The sum of RFC 1071, folded to 16 bits and not inverted. It is 0xffff over bytes that hold a correct checksum.
uint16_t sum_bytes(const uint8_t *bytes, size_t length, uint32_t initial);

// That sum over the pseudo-header, for a frame of `length` bytes.
uint16_t sum_pseudo_header(const uint8_t *frame, size_t length, const struct layout *layout);

// Makes the IP header's length, and its checksum, those of a frame of `length` bytes.
void set_ip_length(uint8_t *frame, size_t length, const struct layout *layout);

#endif

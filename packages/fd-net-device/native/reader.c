#include "reader.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#include "offload.h"

_Static_assert(sizeof(struct ring_header) == 128 && sizeof(struct slot_header) == 16, "the layout is shared");

enum { WAIT_FOR_EVER = -1, RECHECK_MILLISECONDS = 100, VLAN_TAG_SIZE = 4 };
// An interface's segments are 64 KiB unless it is told otherwise, and never above this.
enum { LARGEST_SEGMENT = 512 << 10 };

double monotonic_nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

ssize_t read_frame(int descriptor, void *buffer, size_t size) {
  ssize_t length = TEMP_FAILURE_RETRY(read(descriptor, buffer, size));
  if (length != 0) return length < 0 ? -errno : length;
  // recv(2): zero is both an empty datagram and the end, so poll must tell them apart.
  struct pollfd state = {.fd = descriptor, .events = POLLRDHUP};
  bool has_ended = poll(&state, 1, 0) > 0 && (state.revents & (POLLHUP | POLLRDHUP));
  return has_ended ? -EPIPE : 0;
}

// A packet socket reports ENETDOWN both when its interface goes down and when it is deleted.
static bool has_lost_its_interface(int descriptor) {
  struct sockaddr_ll address = {0};
  socklen_t size = sizeof address;
  if (getsockname(descriptor, (struct sockaddr *)&address, &size) != 0) return true;
  return address.sll_family != AF_PACKET || address.sll_ifindex <= 0;
}

static void call_if_wanted(struct reader *reader) {
  if (atomic_load(&reader->ring->wants_call) && atomic_exchange(&reader->ring->wants_call, 0)) {
    reader->notify(reader->context);
  }
}

static struct slot_header *next_slot(struct reader *reader) {
  return (struct slot_header *)((uint8_t *)(reader->ring + 1) + reader->position * reader->slot_size);
}

// Hands over the frame in the next slot, or counts it as dropped.
static void publish(struct reader *reader, double time, uint32_t length) {
  struct ring_header *ring = reader->ring;
  uint32_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
  if (written - atomic_load(&ring->taken) >= reader->capacity) {
    atomic_fetch_add(&ring->dropped, 1);
    return;
  }
  *next_slot(reader) = (struct slot_header){time, length, atomic_load(&ring->dropped)};
  reader->position = reader->position == reader->capacity ? 0 : reader->position + 1;
  atomic_store(&ring->written, written + 1);
}

static ssize_t take_bare_frame(struct reader *reader) {
  ssize_t length = read_frame(reader->descriptor, next_slot(reader) + 1, reader->slot_size - sizeof(struct slot_header));
  if (length >= 0) publish(reader, monotonic_nanoseconds(), (uint32_t)length);
  return length;
}

// packet(7): the kernel takes a frame's outer VLAN tag off, and passes it beside the frame.
static void restore_tag(struct msghdr *message, uint8_t *room, struct cutting *cutting) {
  struct cmsghdr *control = CMSG_FIRSTHDR(message);
  struct tpacket_auxdata facts;
  if (!control || control->cmsg_level != SOL_PACKET || control->cmsg_type != PACKET_AUXDATA) return;
  memcpy(&facts, CMSG_DATA(control), sizeof facts);
  if (!(facts.tp_status & TP_STATUS_VLAN_VALID) || cutting->length < ETH_HLEN) return;
  memmove(room, room + VLAN_TAG_SIZE, 2 * ETH_ALEN);
  put16(room + 2 * ETH_ALEN, facts.tp_status & TP_STATUS_VLAN_TPID_VALID ? facts.tp_vlan_tpid : ETH_P_8021Q);
  put16(room + 2 * ETH_ALEN + 2, facts.tp_vlan_tci);
  cutting->frame = room;
  cutting->length += VLAN_TAG_SIZE;
  cutting->header.checksum_start += VLAN_TAG_SIZE;
}

static ssize_t take_large_frame(struct reader *reader) {
  struct cutting cutting = {.frame = reader->large_frame + VLAN_TAG_SIZE};
  struct iovec parts[] = {{&cutting.header, sizeof cutting.header}, {reader->large_frame + VLAN_TAG_SIZE, LARGEST_SEGMENT}};
  union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
  } control;
  struct msghdr message = {.msg_iov = parts, .msg_iovlen = 2, .msg_control = &control, .msg_controllen = sizeof control};
  bool is_socket = reader->framing == SOCKET_WITH_OFFLOADS;
  ssize_t length = TEMP_FAILURE_RETRY(is_socket ? recvmsg(reader->descriptor, &message, 0) : readv(reader->descriptor, parts, 2));
  if (length < 0 && errno != EINVAL) return -errno;
  if (length < (ssize_t)sizeof cutting.header) {
    atomic_fetch_add(&reader->ring->refused, 1);
    return 0;
  }
  double time = monotonic_nanoseconds();
  cutting.length = (size_t)length - sizeof cutting.header;
  if (is_socket) restore_tag(&message, reader->large_frame, &cutting);
  plan_cutting(&cutting);
  for (size_t position = 0; position < cutting.count; position++) {
    bool is_summed;
    size_t size = cut_frame(&cutting, position, (uint8_t *)(next_slot(reader) + 1), reader->slot_size - sizeof(struct slot_header), &is_summed);
    publish(reader, time, (uint32_t)size | (is_summed ? IS_SUMMED : 0));
  }
  return length;
}

// Returns the errno that ended the reading, or 0 if it was stopped.
static int read_frames(struct reader *reader) {
  bool is_interface_down = false;
  while (!atomic_load(&reader->is_stopping)) {
    ssize_t length = reader->framing == BARE_FRAMES ? take_bare_frame(reader) : take_large_frame(reader);
    if (length >= 0) {
      is_interface_down = false;
      call_if_wanted(reader);
      continue;
    }
    if (length == -ENETDOWN) is_interface_down = true;
    else if (length != -EAGAIN) return (int)-length;
    if (is_interface_down && has_lost_its_interface(reader->descriptor)) return ENODEV;
    struct pollfd watched[] = {{.fd = reader->descriptor, .events = POLLIN}, {.fd = reader->stop_event, .events = POLLIN}};
    if (poll(watched, 2, is_interface_down ? RECHECK_MILLISECONDS : WAIT_FOR_EVER) < 0 && errno != EINTR) return errno;
  }
  return 0;
}

static void *run_reader(void *argument) {
  struct reader *reader = argument;
  reader->large_frame = malloc(VLAN_TAG_SIZE + LARGEST_SEGMENT);
  atomic_store(&reader->ring->error, reader->large_frame ? read_frames(reader) : ENOMEM);
  free(reader->large_frame);
  call_if_wanted(reader);
  return NULL;
}

int reader_start(struct reader *reader) {
  atomic_init(&reader->is_stopping, false);
  reader->stop_event = eventfd(0, EFD_CLOEXEC);
  if (reader->stop_event < 0) return errno;
  int error = pthread_create(&reader->thread, NULL, run_reader, reader);
  if (error != 0) close(reader->stop_event);
  return error;
}

void reader_stop(struct reader *reader) {
  atomic_store(&reader->is_stopping, true);
  eventfd_write(reader->stop_event, 1);
  pthread_join(reader->thread, NULL);
  close(reader->stop_event);
}

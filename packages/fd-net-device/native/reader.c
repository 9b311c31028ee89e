#include "reader.h"

#include <errno.h>
#include <netpacket/packet.h>
#include <poll.h>
#include <stdbool.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

_Static_assert(sizeof(struct ring_header) == 128 && sizeof(struct slot_header) == 16, "the layout is shared");

enum { WAIT_FOR_EVER = -1, RECHECK_MILLISECONDS = 100 };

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

// Returns the errno that ended the reading, or 0 if it was stopped.
static int read_frames(struct reader *reader) {
  struct ring_header *ring = reader->ring;
  uint32_t written = 0;
  uint32_t position = 0;
  bool is_interface_down = false;
  while (!atomic_load(&reader->is_stopping)) {
    struct slot_header *slot = (struct slot_header *)((uint8_t *)(ring + 1) + position * reader->slot_size);
    ssize_t length = read_frame(reader->descriptor, slot + 1, reader->slot_size - sizeof *slot);
    if (length >= 0) {
      is_interface_down = false;
      if (written - atomic_load(&ring->taken) >= reader->capacity) {
        atomic_fetch_add(&ring->dropped, 1);
      } else {
        *slot = (struct slot_header){monotonic_nanoseconds(), (uint32_t)length, atomic_load(&ring->dropped)};
        position = position == reader->capacity ? 0 : position + 1;
        atomic_store(&ring->written, ++written);
      }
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
  atomic_store(&reader->ring->error, read_frames(reader));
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

// A thread that reads frames from a descriptor into a ring that JavaScript shares.
#ifndef PACKETLOOM_READER_H
#define PACKETLOOM_READER_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "interface.h"

// The layout of the ring, which src/threaded-reader.ts repeats. Each side writes to a cache line of its own.
struct ring_header {
  _Atomic uint32_t written;  // Frames put in so far. Like all counts here, it wraps.
  _Atomic uint32_t dropped;  // Frames that found the ring full.
  _Atomic int32_t error;     // Why the thread has ended, as an errno; 0 while it runs.
  _Atomic uint32_t refused;  // Frames that the kernel dropped, since no offload header describes them.
  uint8_t padding[48];
  _Atomic uint32_t taken;       // Frames that JavaScript has taken out.
  _Atomic uint32_t wants_call;  // Set by JavaScript before it sleeps.
  uint8_t more_padding[56];
};

// Set in a slot's length if the frame's transport checksum was computed here.
enum { IS_SUMMED = 1 << 30 };

struct slot_header {
  double arrived_at;        // CLOCK_MONOTONIC, in nanoseconds.
  uint32_t length;          // A frame that fills the slot may have been longer.
  uint32_t dropped_before;  // The ring's `dropped` when this frame was read.
};

struct reader {
  int descriptor;
  enum framing framing;
  struct ring_header *ring;
  // The ring has one slot more than `capacity`, into which a frame is read even when there is no room for it.
  uint32_t capacity;
  size_t slot_size;
  void (*notify)(void *context);
  void *context;
  uint32_t position;
  uint8_t *large_frame;
  int stop_event;
  atomic_bool is_stopping;
  pthread_t thread;
};

double monotonic_nanoseconds(void);

// Reads one frame without waiting. Returns its length, or a negative errno: -EAGAIN if there is none,
// and -EPIPE if the peer has closed.
ssize_t read_frame(int descriptor, void *buffer, size_t size);

// The caller fills the fields up to `context`. Returns 0 or an errno.
int reader_start(struct reader *reader);
void reader_stop(struct reader *reader);

#endif

// The system calls that Node lacks. Each function returns a negative errno where the call fails, and
// throws only if its arguments are of the wrong type. src/native.ts describes them.
#include <errno.h>
#include <fcntl.h>
#include <node_api.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "offload.h"
#include "reader.h"

enum { MOST_ARGUMENTS = 6 };

struct call {
  napi_env env;
  napi_value arguments[MOST_ARGUMENTS];
  bool is_wrong;
};

struct bytes {
  uint8_t *data;
  size_t size;
};

static struct call begin(napi_env env, napi_callback_info info) {
  struct call call = {.env = env};
  size_t count = MOST_ARGUMENTS;
  call.is_wrong = napi_get_cb_info(env, info, &count, call.arguments, NULL, NULL) != napi_ok;
  return call;
}

static int32_t integer_at(struct call *call, int position) {
  int32_t value = 0;
  call->is_wrong |= napi_get_value_int32(call->env, call->arguments[position], &value) != napi_ok;
  return value;
}

static struct bytes bytes_at(struct call *call, int position) {
  struct bytes bytes = {0};
  napi_typedarray_type type = napi_int8_array;
  void *data = NULL;
  napi_status status = napi_get_typedarray_info(call->env, call->arguments[position], &type, &bytes.size, &data, NULL, NULL);
  call->is_wrong |= status != napi_ok || type != napi_uint8_array;
  bytes.data = data;
  return bytes;
}

static napi_value refuse(struct call *call) {
  napi_throw_type_error(call->env, NULL, "wrong arguments to a native function");
  return NULL;
}

static napi_value number(napi_env env, double value) {
  napi_value result = NULL;
  napi_create_double(env, value, &result);
  return result;
}

static napi_value outcome(napi_env env, ssize_t result) { return number(env, result < 0 ? -errno : (double)result); }

static napi_value pair(napi_env env, double first, double second) {
  napi_value result = NULL;
  napi_create_array_with_length(env, 2, &result);
  napi_set_element(env, result, 0, number(env, first));
  napi_set_element(env, result, 1, number(env, second));
  return result;
}

static napi_value now(napi_env env, napi_callback_info info) {
  (void)info;
  return number(env, monotonic_nanoseconds());
}

static napi_value socket_pair(napi_env env, napi_callback_info info) {
  (void)info;
  int ends[2];
  // Unlike a datagram socket, this kind tells one end that the other has closed.
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) return outcome(env, -1);
  return pair(env, ends[0], ends[1]);
}

static napi_value set_non_blocking(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  if (call.is_wrong) return refuse(&call);
  int flags = fcntl(descriptor, F_GETFL);
  return outcome(env, flags < 0 ? -1 : fcntl(descriptor, F_SETFL, flags | O_NONBLOCK));
}

static napi_value read_one(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  struct bytes buffer = bytes_at(&call, 1);
  if (call.is_wrong) return refuse(&call);
  return number(env, (double)read_frame(descriptor, buffer.data, buffer.size));
}

static napi_value write_one(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  struct bytes buffer = bytes_at(&call, 1);
  int32_t length = integer_at(&call, 2);
  if (call.is_wrong || length < 0 || (size_t)length > buffer.size) return refuse(&call);
  // Node ignores SIGPIPE, so a closed peer gives EPIPE.
  return outcome(env, TEMP_FAILURE_RETRY(write(descriptor, buffer.data, (size_t)length)));
}

static napi_value write_many(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  struct bytes frames = bytes_at(&call, 1);
  struct bytes list = bytes_at(&call, 2);
  int32_t count = integer_at(&call, 3);
  if (call.is_wrong || count < 0 || (size_t)count > list.size / 4 || (uintptr_t)list.data % 4 != 0) return refuse(&call);
  const uint32_t *lengths = (const uint32_t *)list.data;
  uint64_t total = 0;
  for (int32_t at = 0; at < count; at++) total += lengths[at];
  if (total > frames.size) return refuse(&call);
  size_t failed = write_joined(descriptor, frames.data, lengths, (size_t)count);
  return failed == 0 ? NULL : pair(env, -errno, (double)failed);
}

static napi_value take_offloads(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  return call.is_wrong ? refuse(&call) : outcome(env, take_over_offloads(descriptor));
}

static napi_value socket_drops(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  return call.is_wrong ? refuse(&call) : outcome(env, count_socket_drops(descriptor));
}

static napi_value tap_counters(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  struct bytes name = bytes_at(&call, 1);
  if (call.is_wrong || name.size < IFNAMSIZ) return refuse(&call);
  return outcome(env, open_tap_counters(descriptor, (char *)name.data));
}

static napi_value wait_readable(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  struct pollfd watched = {.fd = integer_at(&call, 0), .events = POLLIN};
  int32_t milliseconds = integer_at(&call, 1);
  if (call.is_wrong || milliseconds < 0) return refuse(&call);
  return outcome(env, poll(&watched, 1, milliseconds));
}

static napi_value connect_unix(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  struct bytes path = bytes_at(&call, 0);
  if (call.is_wrong || path.size == 0) return refuse(&call);
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (path.size >= sizeof address.sun_path) return number(env, -ENAMETOOLONG);
  memcpy(address.sun_path, path.data, path.size);
  int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (descriptor < 0) return outcome(env, -1);
  if (connect(descriptor, (struct sockaddr *)&address, sizeof address) == 0) return number(env, descriptor);
  int error = errno;
  close(descriptor);
  return number(env, -error);
}

static napi_value receive_descriptor(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int socket = integer_at(&call, 0);
  struct bytes buffer = bytes_at(&call, 1);
  if (call.is_wrong) return refuse(&call);
  // cmsg(3): the union gives the buffer its alignment. Its exact length admits one descriptor, and the kernel closes any more.
  union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
  } control;
  struct iovec data = {.iov_base = buffer.data, .iov_len = buffer.size};
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = CMSG_LEN(sizeof(int))};
  ssize_t length = TEMP_FAILURE_RETRY(recvmsg(socket, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC));
  if (length < 0) return outcome(env, -1);
  int descriptor = -1;
  struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
  if (rights && rights->cmsg_level == SOL_SOCKET && rights->cmsg_type == SCM_RIGHTS && rights->cmsg_len == CMSG_LEN(sizeof(int))) {
    memcpy(&descriptor, CMSG_DATA(rights), sizeof descriptor);
  }
  return pair(env, descriptor, (double)length);
}

// A reader, and what it holds of JavaScript's. It is freed when its handle is collected.
struct session {
  struct reader reader;
  napi_env env;
  napi_ref ring;
  napi_threadsafe_function callback;
  bool is_running;
};

static const napi_type_tag SESSION_TAG = {0x7061636b65746c6fULL, 0x6f6d726561646572ULL};

static void call_javascript(void *callback) { napi_call_threadsafe_function(callback, NULL, napi_tsfn_nonblocking); }

static void release_session(struct session *session) {
  napi_release_threadsafe_function(session->callback, napi_tsfn_abort);
  napi_delete_reference(session->env, session->ring);
}

static void end_session(void *argument) {
  struct session *session = argument;
  session->is_running = false;
  reader_stop(&session->reader);
  release_session(session);
}

static void stop_session(struct session *session) {
  if (!session->is_running) return;
  napi_remove_env_cleanup_hook(session->env, end_session, session);
  end_session(session);
}

static void free_session(napi_env env, void *session, void *hint) {
  (void)env;
  (void)hint;
  stop_session(session);
  free(session);
}

static napi_value start_reader(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  int descriptor = integer_at(&call, 0);
  struct bytes ring = bytes_at(&call, 1);
  int32_t capacity = integer_at(&call, 2);
  int32_t slot_size = integer_at(&call, 3);
  int32_t framing = integer_at(&call, 5);
  call.is_wrong |= framing < BARE_FRAMES || framing > SOCKET_WITH_OFFLOADS;
  bool is_aligned = slot_size % 8 == 0 && (uintptr_t)ring.data % 8 == 0;
  if (call.is_wrong || capacity < 1 || slot_size <= (int32_t)sizeof(struct slot_header) || !is_aligned ||
      ring.size < sizeof(struct ring_header) + ((uint64_t)capacity + 1) * (uint64_t)slot_size) {
    return refuse(&call);
  }
  napi_value handle = NULL;
  napi_value name = NULL;
  struct session *session = calloc(1, sizeof *session);
  if (!session || napi_create_external(env, session, free_session, NULL, &handle) != napi_ok) {
    free(session);
    return number(env, -ENOMEM);
  }
  session->env = env;
  if (napi_type_tag_object(env, handle, &SESSION_TAG) != napi_ok ||
      napi_create_string_utf8(env, "packetloom reader", NAPI_AUTO_LENGTH, &name) != napi_ok ||
      napi_create_threadsafe_function(env, call.arguments[4], NULL, name, 0, 1, NULL, NULL, NULL, NULL, &session->callback) != napi_ok) {
    return refuse(&call);
  }
  // The run's own timer keeps the process alive, so a forgotten reader does not.
  napi_unref_threadsafe_function(env, session->callback);
  napi_create_reference(env, call.arguments[1], 1, &session->ring);
  session->reader = (struct reader){
      .descriptor = descriptor,
      .framing = (enum framing)framing,
      .ring = (struct ring_header *)ring.data,
      .capacity = (uint32_t)capacity,
      .slot_size = (size_t)slot_size,
      .notify = call_javascript,
      .context = session->callback,
  };
  int error = reader_start(&session->reader);
  if (error != 0) {
    release_session(session);
    return number(env, -error);
  }
  session->is_running = true;
  // Hooks run last first, so the thread ends before a worker's exit destroys its callback.
  napi_add_env_cleanup_hook(env, end_session, session);
  return handle;
}

static napi_value stop_reader(napi_env env, napi_callback_info info) {
  struct call call = begin(env, info);
  napi_valuetype type = napi_undefined;
  bool is_session = false;
  void *session = NULL;
  if (call.is_wrong || napi_typeof(env, call.arguments[0], &type) != napi_ok || type != napi_external ||
      napi_check_object_type_tag(env, call.arguments[0], &SESSION_TAG, &is_session) != napi_ok || !is_session ||
      napi_get_value_external(env, call.arguments[0], &session) != napi_ok) {
    return refuse(&call);
  }
  stop_session(session);
  return NULL;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "now", .method = now},
      {.utf8name = "socketPair", .method = socket_pair},
      {.utf8name = "setNonBlocking", .method = set_non_blocking},
      {.utf8name = "read", .method = read_one},
      {.utf8name = "write", .method = write_one},
      {.utf8name = "writeJoined", .method = write_many},
      {.utf8name = "takeOverOffloads", .method = take_offloads},
      {.utf8name = "countSocketDrops", .method = socket_drops},
      {.utf8name = "openTapCounters", .method = tap_counters},
      {.utf8name = "waitReadable", .method = wait_readable},
      {.utf8name = "connectUnix", .method = connect_unix},
      {.utf8name = "receiveDescriptor", .method = receive_descriptor},
      {.utf8name = "startReader", .method = start_reader},
      {.utf8name = "stopReader", .method = stop_reader},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}

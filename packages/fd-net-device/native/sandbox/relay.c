// Passes TCP connections between a namespace and this machine's loopback. A socket stays in the namespace in which
// it was made, so the listener is made on one side, and the process then lives on the other.
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sandbox.h"

enum { BUFFER_BYTES = 64 << 10, STACK_BYTES = 256 << 10, MICROSECONDS_WHEN_FULL = 100 * 1000 };

static struct pollfd watched[3] = {{.fd = CONTROL, .events = POLLIN}, {.fd = -1, .events = POLLIN}, {.fd = -1, .events = POLLIN}};
static const char *targets[2];
static int port;

// Either listens on a numeric address, or connects to it. Returns −1 if it cannot.
static int open_socket(const char *host, bool is_listener) {
  char service[8];
  snprintf(service, sizeof service, "%d", port);
  struct addrinfo *found, hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  if (!host || getaddrinfo(host, service, &hints, &found) != 0) return -1;
  int yes = 1, end = socket(found->ai_family, SOCK_STREAM, 0);
  setsockopt(end, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  setsockopt(end, IPPROTO_IPV6, IPV6_V6ONLY, &yes, sizeof yes);
  // The programs at the ends have decided when to send. Accepted sockets inherit this.
  setsockopt(end, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
  bool has_failed = is_listener ? bind(end, found->ai_addr, found->ai_addrlen) != 0 || listen(end, SOMAXCONN) != 0
                                : connect(end, found->ai_addr, found->ai_addrlen) != 0;
  int error = errno;
  freeaddrinfo(found);
  if (has_failed) close(end);
  errno = error;
  return has_failed ? -1 : end;
}

static void listen_on(const char *ipv4, const char *ipv6) {
  watched[1].fd = must(open_socket(ipv4, true), "listen");
  watched[2].fd = open_socket(ipv6, true);
}

// connect(2): this resets the connection at once, and wakes the thread that waits on it.
static void reset(int end) {
  if (connect(end, &(struct sockaddr){.sa_family = AF_UNSPEC}, sizeof(struct sockaddr)) != 0) shutdown(end, SHUT_RDWR);
}

static void *copy(void *argument) {
  const int *ends = argument;
  char buffer[BUFFER_BYTES];
  ssize_t length;
  while ((length = read(ends[0], buffer, sizeof buffer)) > 0) {
    for (ssize_t sent = 0, more; sent < length; sent += more) {
      // The other thread passes on what the far end said last, and then finds that it has gone.
      if ((more = send(ends[1], buffer + sent, (size_t)(length - sent), MSG_NOSIGNAL)) < 0) return NULL;
    }
  }
  if (length == 0) shutdown(ends[1], SHUT_WR);
  else reset(ends[1]);
  return NULL;
}

static bool start_thread(pthread_t *thread, void *(*job)(void *), void *argument) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  int error = pthread_create(thread, &attributes, job, argument);
  pthread_attr_destroy(&attributes);
  return error == 0;
}

static void *relay(void *argument) {
  static atomic_flag has_complained = ATOMIC_FLAG_INIT;
  int near = (int)(intptr_t)argument, far = open_socket(targets[0], false);
  if (far < 0) far = open_socket(targets[1], false);
  int there[] = {near, far}, back[] = {far, near};
  pthread_t other;
  if (far >= 0 && start_thread(&other, copy, back)) {
    copy(there);
    pthread_join(other, NULL);
  } else {
    if (!atomic_flag_test_and_set(&has_complained)) send(CONTROL, "!", 1, MSG_NOSIGNAL);
    reset(near);
  }
  close(near);
  close(far);
  return NULL;
}

static _Noreturn void serve(void) {
  while (poll(watched, 3, -1) >= 0 && watched[0].revents == 0) {
    for (int at = 1; at < 3; at++) {
      if (watched[at].revents == 0) continue;
      int near = accept(watched[at].fd, NULL, NULL);
      pthread_t thread;
      if (near < 0) usleep(MICROSECONDS_WHEN_FULL);
      else if (start_thread(&thread, relay, (void *)(intptr_t)near)) pthread_detach(thread);
      else close(near);
    }
  }
  _exit(EXIT_SUCCESS);
}

// It shares our memory and descriptors, and we wait until it has ended.
static int listen_inside(void *holder) {
  enter_network(*(pid_t *)holder);
  listen_on("0.0.0.0", "::");
  return EXIT_SUCCESS;
}

void forward_port(pid_t holder, int number) {
  static _Alignas(16) char stack[STACK_BYTES];
  port = number;
  int status, child = must(clone(listen_inside, stack + sizeof stack, CLONE_VM | CLONE_VFORK | CLONE_FILES | SIGCHLD, &holder), "start");
  if (waitpid(child, &status, 0) < 0 || status != 0) _exit(EXIT_FAILURE);
  close(STDERR_FILENO);
  targets[0] = "127.0.0.1";
  targets[1] = "::1";
  serve();
}

// Connections wait until the simulation says "HOLDER ADDRESS [ADDRESS]": where they enter its network, and where they go.
void publish_port(int number) {
  static char line[128], first[64], second[64];
  port = number;
  listen_on("127.0.0.1", "::1");
  close(STDERR_FILENO);
  pid_t holder;
  if (read(CONTROL, line, sizeof line - 1) <= 0 || sscanf(line, "%d %63s %63s", &holder, first, second) < 2) _exit(EXIT_SUCCESS);
  enter_network(holder);
  targets[0] = first;
  targets[1] = second;
  serve();
}

#include "interface.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/if_tun.h>

// TUN_F_USO4 and TUN_F_USO6, which came with Linux 6.2 and which older headers lack.
enum { UDP_SEGMENTS = 0x20 | 0x40, TCP_SEGMENTS = TUN_F_CSUM | TUN_F_TSO4 | TUN_F_TSO6 | TUN_F_TSO_ECN };

int take_over_offloads(int descriptor) {
  int yes = 1;
  if (setsockopt(descriptor, SOL_PACKET, PACKET_AUXDATA, &yes, sizeof yes) == 0) {
    return setsockopt(descriptor, SOL_PACKET, PACKET_VNET_HDR, &yes, sizeof yes) == 0 ? SOCKET_WITH_OFFLOADS : -1;
  }
  struct ifreq request = {0};
  if (ioctl(descriptor, TUNGETIFF, &request) != 0 || !(request.ifr_flags & IFF_VNET_HDR)) return BARE_FRAMES;
  if (ioctl(descriptor, TUNSETOFFLOAD, TCP_SEGMENTS | UDP_SEGMENTS) != 0) ioctl(descriptor, TUNSETOFFLOAD, TCP_SEGMENTS);
  return TAP_WITH_OFFLOADS;
}

long count_socket_drops(int descriptor) {
  struct tpacket_stats counts;
  socklen_t size = sizeof counts;
  return getsockopt(descriptor, SOL_PACKET, PACKET_STATISTICS, &counts, &size) == 0 ? (long)counts.tp_drops : -1;
}

static int open_own_counters(void) { return open("/proc/thread-self/net/dev", O_RDONLY | O_CLOEXEC); }

// Replaces a namespace's descriptor with that of its counters. A thread of its own goes there, and need not come back.
static void *visit(void *argument) {
  int *descriptor = argument;
  *descriptor = setns(*descriptor, CLONE_NEWNET) == 0 ? open_own_counters() : -1;
  return NULL;
}

// Without privilege, only its MAC address tells a TAP from another interface that has since taken its name.
static bool is_here(int tap, const char *name) {
  struct ifreq own = {0}, named = {0};
  memcpy(named.ifr_name, name, IFNAMSIZ);
  int control = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  bool is_known = ioctl(tap, SIOCGIFHWADDR, &own) == 0 && ioctl(control, SIOCGIFHWADDR, &named) == 0;
  close(control);
  return is_known && memcmp(own.ifr_hwaddr.sa_data, named.ifr_hwaddr.sa_data, ETH_ALEN) == 0;
}

int open_tap_counters(int descriptor, char name[IFNAMSIZ]) {
  struct ifreq request = {0};
  if (ioctl(descriptor, TUNGETIFF, &request) != 0) return -1;
  memcpy(name, request.ifr_name, IFNAMSIZ);
  int namespace = ioctl(descriptor, TUNGETDEVNETNS), counters = -1, found = namespace;
  pthread_t thread;
  if (namespace >= 0) {
    if (pthread_create(&thread, NULL, visit, &found) == 0 && pthread_join(thread, NULL) == 0) counters = found;
    close(namespace);
  }
  if (counters < 0 && is_here(descriptor, name)) return open_own_counters();
  errno = EPERM;
  return counters;
}

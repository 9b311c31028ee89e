// Opens a TAP device or a raw socket, and passes it over the Unix socket that is its descriptor 3, with
// the text "NAME MTU". It may hold CAP_NET_ADMIN and CAP_NET_RAW, so it checks every argument, reads
// no environment variable, runs no other program, and does nothing else.
//
//   creator tap NAME [--pi | --offloads] [--mac XX:XX:XX:XX:XX:XX] [--mtu BYTES] [--ipv4 ADDRESS/BITS] [--ipv6 ADDRESS/BITS]
//   creator raw NAME
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/if_tun.h>
#include <linux/rtnetlink.h>

enum { REPLY_SOCKET = 3, EXIT_USAGE = 2, EXIT_NO_PRIVILEGE = 77, RECEIVE_BUFFER_BYTES = 4 << 20 };

struct prefix {
  int family;  // 0 if there is none.
  unsigned char address[16];
  unsigned char length;
};

struct tap_settings {
  bool has_pi;
  bool has_offloads;
  bool has_mac;
  unsigned char mac[ETH_ALEN];
  int mtu;  // 0 for the kernel's default.
  struct prefix ipv4, ipv6;
};

static _Noreturn void refuse(const char *cause) {
  fprintf(stderr, "%s\n", cause);
  exit(EXIT_USAGE);
}

static int must(int result, const char *action) {
  if (result >= 0) return result;
  int error = errno;
  fprintf(stderr, "cannot %s: %s\n", action, strerror(error));
  exit(error == EPERM || error == EACCES ? EXIT_NO_PRIVILEGE : EXIT_FAILURE);
}

static bool consists_of(const char *text, size_t least, size_t most, const char *allowed) {
  size_t length = strlen(text);
  return length >= least && length <= most && strspn(text, allowed) == length;
}

static int parse_number(const char *text, int least, int most, const char *complaint) {
  int value = consists_of(text, 1, 5, "0123456789") ? atoi(text) : -1;
  if (value < least || value > most) refuse(complaint);
  return value;
}

static void parse_mac(const char *text, unsigned char mac[ETH_ALEN]) {
  if (strlen(text) != 3 * ETH_ALEN - 1) refuse("a MAC address is six bytes, as in 02:00:00:00:00:01");
  for (int at = 0; at < ETH_ALEN; at++) {
    char digits[] = {text[3 * at], text[3 * at + 1], '\0'};
    if (!consists_of(digits, 2, 2, "0123456789abcdefABCDEF") || (at > 0 && text[3 * at - 1] != ':')) {
      refuse("a MAC address is six bytes, as in 02:00:00:00:00:01");
    }
    mac[at] = (unsigned char)strtol(digits, NULL, 16);
  }
  if (mac[0] & 1) refuse("an interface cannot have a group's MAC address");
}

static struct prefix parse_prefix(const char *text, int family) {
  const char *complaint = family == AF_INET ? "an IPv4 address is written as 10.0.0.1/24" : "an IPv6 address is written as fd00::1/64";
  struct prefix prefix = {.family = family};
  char address[INET6_ADDRSTRLEN] = {0};
  size_t length = strcspn(text, "/");
  if (text[length] != '/' || length >= sizeof address) refuse(complaint);
  memcpy(address, text, length);
  if (inet_pton(family, address, prefix.address) != 1) refuse(complaint);
  prefix.length = (unsigned char)parse_number(text + length + 1, 1, family == AF_INET ? 32 : 128, complaint);
  return prefix;
}

static struct tap_settings parse_tap_settings(char **words) {
  struct tap_settings settings = {0};
  for (; *words; words++) {
    const char *flag = *words;
    if (strcmp(flag, "--pi") == 0) {
      settings.has_pi = true;
      continue;
    }
    if (strcmp(flag, "--offloads") == 0) {
      settings.has_offloads = true;
      continue;
    }
    const char *value = *++words;
    if (!value) refuse("the last option has no value");
    if (strcmp(flag, "--mac") == 0) {
      parse_mac(value, settings.mac);
      settings.has_mac = true;
    } else if (strcmp(flag, "--mtu") == 0) {
      settings.mtu = parse_number(value, ETH_MIN_MTU, 65521, "a TAP's MTU is from 68 to 65521");
    } else if (strcmp(flag, "--ipv4") == 0) {
      settings.ipv4 = parse_prefix(value, AF_INET);
    } else if (strcmp(flag, "--ipv6") == 0) {
      settings.ipv6 = parse_prefix(value, AF_INET6);
    } else {
      refuse("unknown option");
    }
  }
  return settings;
}

// rtnetlink(7). Unlike an ioctl, it can spare an IPv6 address the second of duplicate detection.
static void add_address(int index, const struct prefix *prefix) {
  if (prefix->family == 0) return;
  size_t size = prefix->family == AF_INET ? 4 : 16;
  struct {
    struct nlmsghdr header;
    struct ifaddrmsg body;
    struct rtattr attribute;
    unsigned char address[16];
  } request = {
      .header = {.nlmsg_len = NLMSG_LENGTH(sizeof request.body) + RTA_LENGTH(size),
                 .nlmsg_type = RTM_NEWADDR,
                 .nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | NLM_F_CREATE | NLM_F_EXCL},
      .body = {.ifa_family = prefix->family, .ifa_prefixlen = prefix->length, .ifa_flags = IFA_F_NODAD, .ifa_index = index},
      .attribute = {.rta_len = RTA_LENGTH(size), .rta_type = IFA_LOCAL},
  };
  memcpy(request.address, prefix->address, size);
  struct {
    struct nlmsghdr header;
    struct nlmsgerr body;
  } reply = {.body.error = -EPROTO};
  int kernel = must(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), "open a netlink socket");
  must((int)send(kernel, &request, request.header.nlmsg_len, 0), "set the address");
  must((int)recv(kernel, &reply, sizeof reply, 0), "set the address");
  errno = -reply.body.error;
  must(reply.body.error, "set the address");
  close(kernel);
}

// netdevice(7): `request` holds the interface's name, and each ioctl uses one other member of it.
static int open_tap(int control, struct ifreq *request, const struct tap_settings *settings) {
  int tap = must(open("/dev/net/tun", O_RDWR | O_CLOEXEC), "open /dev/net/tun");
  // A TAP that exists is somebody's: it is never reconfigured, and never joined with borrowed privilege.
  bool is_configured = settings->has_mac || settings->mtu || settings->ipv4.family || settings->ipv6.family;
  int exclusive = is_configured || getauxval(AT_SECURE) ? IFF_TUN_EXCL : 0;
  request->ifr_flags = (short)(IFF_TAP | exclusive | (settings->has_pi ? 0 : IFF_NO_PI));
  // Only a new TAP gets the header for offloads, since one that outlives us would keep them for its next user.
  struct ifreq fresh = *request;
  fresh.ifr_flags |= (short)(IFF_TUN_EXCL | IFF_VNET_HDR);
  if (settings->has_offloads && ioctl(tap, TUNSETIFF, &fresh) == 0) *request = fresh;
  else must(ioctl(tap, TUNSETIFF, request), "create the TAP device");
  if (settings->has_mac) {
    request->ifr_hwaddr.sa_family = ARPHRD_ETHER;
    memcpy(request->ifr_hwaddr.sa_data, settings->mac, ETH_ALEN);
    must(ioctl(control, SIOCSIFHWADDR, request), "set the MAC address");
  }
  if (settings->mtu) {
    request->ifr_mtu = settings->mtu;
    must(ioctl(control, SIOCSIFMTU, request), "set the MTU");
  }
  must(ioctl(control, SIOCGIFFLAGS, request), "read the interface's flags");
  if (!(request->ifr_flags & IFF_UP)) {
    request->ifr_flags |= IFF_UP;
    must(ioctl(control, SIOCSIFFLAGS, request), "bring the interface up");
  }
  must(ioctl(control, SIOCGIFINDEX, request), "find the interface");
  add_address(request->ifr_ifindex, &settings->ipv4);
  add_address(request->ifr_ifindex, &settings->ipv6);
  return tap;
}

static int open_raw(int control, struct ifreq *request) {
  must(ioctl(control, SIOCGIFHWADDR, request), "find the interface");
  if (request->ifr_hwaddr.sa_family != ARPHRD_ETHER) refuse("it is not an Ethernet interface");
  must(ioctl(control, SIOCGIFFLAGS, request), "read the interface's flags");
  if (!(request->ifr_flags & IFF_UP)) refuse("the interface is down; bring it up first");
  must(ioctl(control, SIOCGIFINDEX, request), "find the interface");
  // packet(7): with protocol 0 it hears nothing until it is bound, and so nothing from other interfaces.
  int raw = must(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0), "open a raw socket");
  int yes = 1;
  must(setsockopt(raw, SOL_PACKET, PACKET_IGNORE_OUTGOING, &yes, sizeof yes), "ignore outgoing frames");
  // The kernel ends this membership when the socket closes, however the simulation ends.
  struct packet_mreq membership = {.mr_ifindex = request->ifr_ifindex, .mr_type = PACKET_MR_PROMISC};
  must(setsockopt(raw, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &membership, sizeof membership), "enter promiscuous mode");
  // Only the machine's own root may force the size; others get what net.core.rmem_max allows.
  int size = RECEIVE_BUFFER_BYTES;
  if (setsockopt(raw, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0) {
    must(setsockopt(raw, SOL_SOCKET, SO_RCVBUF, &size, sizeof size), "size the receive buffer");
  }
  struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = request->ifr_ifindex};
  must(bind(raw, (struct sockaddr *)&address, sizeof address), "bind the raw socket");
  return raw;
}

static void reply(int descriptor, const struct ifreq *request) {
  char text[IFNAMSIZ + 16];
  int length = snprintf(text, sizeof text, "%.*s %d", IFNAMSIZ, request->ifr_name, request->ifr_mtu);
  union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
  } control = {.header = {.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS}};
  memcpy(CMSG_DATA(&control.header), &descriptor, sizeof descriptor);
  struct iovec data = {.iov_base = text, .iov_len = (size_t)length};
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  must((int)sendmsg(REPLY_SOCKET, &message, MSG_NOSIGNAL), "pass the descriptor back");
}

int main(int count, char **words) {
  // If these were closed, what we open would take their place and receive our messages.
  for (int standard = 0; standard < REPLY_SOCKET; standard++) {
    if (fcntl(standard, F_GETFD) < 0) return EXIT_USAGE;
  }
  bool is_tap = count >= 3 && strcmp(words[1], "tap") == 0;
  if (!is_tap && (count != 3 || strcmp(words[1], "raw") != 0)) refuse("usage: creator tap NAME [OPTION...] | creator raw NAME");
  // An empty name lets the kernel choose a TAP's.
  const char *name = words[2];
  if (!consists_of(name, is_tap ? 0 : 1, IFNAMSIZ - 1, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.") ||
      name[0] == '.' || name[0] == '-') {
    refuse("an interface's name is up to 15 letters, digits, dots, dashes and underscores");
  }
  struct tap_settings settings = parse_tap_settings(words + 3);
  int domain = 0;
  socklen_t size = sizeof domain;
  if (getsockopt(REPLY_SOCKET, SOL_SOCKET, SO_DOMAIN, &domain, &size) != 0 || domain != AF_UNIX) {
    refuse("descriptor 3 must be a Unix socket");
  }

  struct ifreq request = {0};
  memcpy(request.ifr_name, name, strlen(name));
  int control = must(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), "open a socket");
  int descriptor = is_tap ? open_tap(control, &request, &settings) : open_raw(control, &request);
  must(ioctl(control, SIOCGIFMTU, &request), "read the MTU");
  reply(descriptor, &request);
  return EXIT_SUCCESS;
}

// The one link of a namespace. Its other end is a TAP's descriptor or, where /dev/net/tun is closed
// to the user, a packet socket on the far end of a veth pair. The requests are those of rtnetlink(7).
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/if_tun.h>
#include <linux/rtnetlink.h>
#include <linux/veth.h>

#include "sandbox.h"

enum { QUEUE_FRAMES = 16384, RECEIVE_BUFFER_BYTES = 64 << 20};
static const char NEAR_END[] = "eth0", FAR_END[] = "sim0";
// src/network-namespace.ts repeats it.
static const unsigned char MAC_ADDRESS[ETH_ALEN] = {2, 0, 0, 0, 0, 1};

struct request {
  struct nlmsghdr header;
  char body[256];
};

static void *append(struct request *request, const void *data, size_t size) {
  char *place = (char *)request + request->header.nlmsg_len;
  if (size > 0) memcpy(place, data, size);
  request->header.nlmsg_len += (unsigned)NLMSG_ALIGN(size);
  return place;
}

static struct request begin(unsigned short type, unsigned short flags, const void *body, size_t size) {
  struct request request = {.header = {.nlmsg_len = NLMSG_HDRLEN, .nlmsg_type = type, .nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags}};
  append(&request, body, size);
  return request;
}

static struct rtattr *add(struct request *request, unsigned short type, const void *data, size_t size) {
  struct rtattr *attribute = append(request, &(struct rtattr){(unsigned short)RTA_LENGTH(size), type}, sizeof *attribute);
  append(request, data, size);
  return attribute;
}

static void add_number(struct request *request, unsigned short type, int value) { add(request, type, &value, sizeof value); }

// Makes an attribute enclose all that was added after it.
static void enclose(struct request *request, struct rtattr *attribute) {
  attribute->rta_len = (unsigned short)((char *)request + request->header.nlmsg_len - (char *)attribute);
}

static int open_netlink(void) { return must(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), "open a netlink socket"); }

static int ask(int kernel, const struct request *request) {
  struct {
    struct nlmsghdr header;
    struct nlmsgerr body;
  } reply = {.body.error = -EPROTO};
  if (send(kernel, request, request->header.nlmsg_len, 0) < 0 || recv(kernel, &reply, sizeof reply, 0) < 0) return -1;
  errno = -reply.body.error;
  return reply.body.error;
}

static struct request begin_bringing_up(const char *name, unsigned flags) {
  struct ifinfomsg body = {.ifi_flags = IFF_UP | flags, .ifi_change = IFF_UP | flags};
  struct request request = begin(RTM_NEWLINK, 0, &body, sizeof body);
  add(&request, IFLA_IFNAME, name, strlen(name) + 1);
  return request;
}

static int open_tap(void) {
  int tap = open("/dev/net/tun", O_RDWR | O_CLOEXEC);
  struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI | IFF_VNET_HDR};
  memcpy(request.ifr_name, NEAR_END, sizeof NEAR_END);
  if (tap < 0 || ioctl(tap, TUNSETIFF, &request) == 0) return tap;
  close(tap);
  return -1;
}

// The far end stays in the present namespace, which the socket keeps alive, and we move on to one with the near end alone.
static int open_veth(int mtu) {
  write_file("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1");
  int kernel = open_netlink();
  int raw = must(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0), "open a raw socket");
  must(unshare(CLONE_NEWNET), "make a network namespace");
  struct ifinfomsg empty = {0};
  struct request pair = begin(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, &empty, sizeof empty);
  add(&pair, IFLA_IFNAME, FAR_END, sizeof FAR_END);
  add_number(&pair, IFLA_MTU, mtu);
  struct rtattr *kind = add(&pair, IFLA_LINKINFO, NULL, 0);
  add(&pair, IFLA_INFO_KIND, "veth", sizeof "veth");
  struct rtattr *data = add(&pair, IFLA_INFO_DATA, NULL, 0), *peer = add(&pair, VETH_INFO_PEER, &empty, sizeof empty);
  add(&pair, IFLA_IFNAME, NEAR_END, sizeof NEAR_END);
  add_number(&pair, IFLA_NET_NS_PID, getpid());
  enclose(&pair, peer);
  enclose(&pair, data);
  enclose(&pair, kind);
  must(ask(kernel, &pair), "make a veth pair, which is needed where /dev/net/tun cannot be opened");
  struct request up = begin_bringing_up(FAR_END, IFF_NOARP);
  must(ask(kernel, &up), "bring the link up");
  close(kernel);

  struct ifreq named = {0};
  memcpy(named.ifr_name, FAR_END, sizeof FAR_END);
  must(ioctl(raw, SIOCGIFINDEX, &named), "find the link");
  int yes = 1, size = RECEIVE_BUFFER_BYTES;
  must(setsockopt(raw, SOL_PACKET, PACKET_IGNORE_OUTGOING, &yes, sizeof yes), "ignore outgoing frames");
  if (setsockopt(raw, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0) setsockopt(raw, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
  struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = named.ifr_ifindex};
  must(bind(raw, (struct sockaddr *)&address, sizeof address), "bind the raw socket");
  return raw;
}

static void add_address_and_route(int kernel, unsigned char family, const char *text, bool is_second_choice) {
  if (*text == '\0') return;
  unsigned char address[16];
  size_t size = family == AF_INET ? 4 : 16;
  int index = (int)if_nametoindex(NEAR_END);
  errno = EINVAL;
  must(inet_pton(family, text, address) - 1, "read the address");
  struct ifaddrmsg body = {.ifa_family = family, .ifa_prefixlen = (unsigned char)(8 * size), .ifa_flags = IFA_F_NODAD, .ifa_index = (unsigned)index};
  struct request own = begin(RTM_NEWADDR, NLM_F_CREATE, &body, sizeof body);
  add(&own, IFA_LOCAL, address, size);
  // RFC 6724 §6, rule 3: with a deprecated IPv6 address, a name gives IPv4 first, on which more servers listen.
  if (is_second_choice) add(&own, IFA_CACHEINFO, &(struct ifa_cacheinfo){.ifa_prefered = 0, .ifa_valid = ~0u}, sizeof(struct ifa_cacheinfo));
  int result = ask(kernel, &own);
  // A kernel may have IPv6 switched off.
  if (result < 0 && is_second_choice) return;
  must(result, "set the address");
  struct rtmsg way = {.rtm_family = family, .rtm_table = RT_TABLE_MAIN, .rtm_protocol = RTPROT_BOOT, .rtm_scope = RT_SCOPE_LINK, .rtm_type = RTN_UNICAST};
  struct request route = begin(RTM_NEWROUTE, NLM_F_CREATE, &way, sizeof way);
  add_number(&route, RTA_OIF, index);
  must(ask(kernel, &route), "set the default route");
}

int make_link(int mtu, const char *ipv4, const char *ipv6) {
  int descriptor = open_tap();
  if (descriptor < 0) descriptor = open_veth(mtu);
  // A container may forbid these settings, and all works without them.
  char groups[32];
  snprintf(groups, sizeof groups, "%u %u", getegid(), getegid());
  write_file("/proc/sys/net/ipv4/ping_group_range", groups);
  write_file("/proc/sys/net/ipv6/conf/eth0/accept_ra", "0");
  write_file("/proc/sys/net/ipv6/conf/eth0/addr_gen_mode", "1");

  int kernel = open_netlink();
  struct request loopback = begin_bringing_up("lo", 0);
  must(ask(kernel, &loopback), "bring the loopback interface up");
  // With no ARP, the first packet takes no longer than the others.
  struct request link = begin_bringing_up(NEAR_END, IFF_NOARP);
  add(&link, IFLA_ADDRESS, MAC_ADDRESS, sizeof MAC_ADDRESS);
  add_number(&link, IFLA_MTU, mtu);
  must(ask(kernel, &link), "bring the link up");
  struct request queue = begin_bringing_up(NEAR_END, 0);
  add_number(&queue, IFLA_TXQLEN, QUEUE_FRAMES);
  ask(kernel, &queue);
  add_address_and_route(kernel, AF_INET, ipv4, false);
  add_address_and_route(kernel, AF_INET6, ipv6, *ipv4 != '\0');
  close(kernel);
  return descriptor;
}

// Makes the namespaces, keeps them while the simulation lives, and then ends every process in them.
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sandbox.h"

enum { MOST_SWEEPS = 500, MICROSECONDS_BETWEEN_SWEEPS = 10 * 1000 };

// user_namespaces(7): the user keeps their own ids, so files and programs see no difference.
static void become_own_administrator(void) {
  uid_t user = geteuid();
  gid_t group = getegid();
  // Root needs no user namespace, in which it could no longer reach other users' files.
  if (user == 0 && unshare(CLONE_NEWNET | CLONE_NEWNS) == 0) return;
  int result = unshare(CLONE_NEWUSER | CLONE_NEWNET | CLONE_NEWNS);
  // unshare(2): these mean that a limit is zero, or that the kernel was built without them.
  if (result != 0 && (errno == ENOSPC || errno == EINVAL || errno == ENOSYS)) errno = EPERM;
  must(result, "make a user namespace");
  char users[32], groups[32];
  snprintf(users, sizeof users, "%u %u 1", user, user);
  snprintf(groups, sizeof groups, "%u %u 1", group, group);
  bool is_mapped = write_file("/proc/self/uid_map", users) && write_file("/proc/self/setgroups", "deny") &&
                   write_file("/proc/self/gid_map", groups);
  must(is_mapped ? 0 : -1, "use a user namespace");
}

// The file lives on a file system that is detached at once, so there is nothing to remove. /proc is only a folder that is sure to exist.
static void replace_hosts_file(void) {
  must(mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL), "keep mounts to the namespace");
  must(mount("none", "/proc", "tmpfs", 0, NULL), "make a file for the nodes' names");
  umask(0);
  int file = must(open("/proc/hosts", O_WRONLY | O_CREAT | O_CLOEXEC, 0644), "make a file for the nodes' names");
  char text[4096];
  for (int length; (length = must((int)read(STDIN_FILENO, text, sizeof text), "read the nodes' names")) > 0;) {
    must((int)write(file, text, (size_t)length), "write the nodes' names");
  }
  close(file);
  must(mount("/proc/hosts", "/etc/hosts", NULL, MS_BIND, NULL), "replace /etc/hosts");
  must(umount2("/proc", MNT_DETACH), "uncover /proc");
  // These daemons would answer from the machine's own file. Where they do not run, this fails, and need not work.
  mount("/dev/null", "/var/run/nscd/socket", NULL, MS_BIND, NULL);
  mount("/dev/null", "/run/systemd/resolve/io.systemd.Resolve", NULL, MS_BIND, NULL);
}

static void pass_back(int descriptor) {
  union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
  } control = {.header = {.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS}};
  memcpy(CMSG_DATA(&control.header), &descriptor, sizeof descriptor);
  struct iovec data = {.iov_base = "", .iov_len = 1};
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  must((int)sendmsg(CONTROL, &message, MSG_NOSIGNAL), "pass the descriptor back");
  close(descriptor);
}

// Only what we started can be in our network, and a daemon cannot hide from this as it can from its parent. Returns whether it found any.
static bool kill_inhabitants(const struct stat *network) {
  DIR *processes = opendir("/proc");
  bool has_found = false;
  for (struct dirent *entry; processes && (entry = readdir(processes));) {
    pid_t process = atoi(entry->d_name);
    char path[64];
    struct stat theirs;
    snprintf(path, sizeof path, "/proc/%d/ns/net", process);
    if (process <= 0 || process == getpid() || stat(path, &theirs) != 0) continue;
    if (theirs.st_ino == network->st_ino && theirs.st_dev == network->st_dev) has_found |= kill(process, SIGKILL) == 0;
  }
  if (processes) closedir(processes);
  return has_found;
}

void hold(int mtu, const char *ipv4, const char *ipv6) {
  char self[16] = {0};
  if (readlink("/proc/self", self, sizeof self - 1) < 0 || atoi(self) != getpid()) {
    fprintf(stderr, "/proc does not show this process under its own id; mount it anew, as unshare --mount-proc does\n");
    _exit(EXIT_FAILURE);
  }
  // Whatever ends the simulation, we must stay to clear up.
  sigset_t signals;
  sigfillset(&signals);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  become_own_administrator();
  replace_hosts_file();
  int link = make_link(mtu, ipv4, ipv6);
  struct stat network;
  must(stat("/proc/self/ns/net", &network), "find the namespace");
  pass_back(link);
  // The end of our messages tells the simulation that all is ready.
  close(STDERR_FILENO);
  char byte;
  while (read(CONTROL, &byte, 1) > 0) continue;
  for (int sweeps = 0; sweeps < MOST_SWEEPS && kill_inhabitants(&network); sweeps++) usleep(MICROSECONDS_BETWEEN_SWEEPS);
  _exit(EXIT_SUCCESS);
}

// Gives programs a network of their own. Unlike the creator it has no privilege, and can do only what its user can.
//
//   sandbox hold MTU IPV4 IPV6         makes the namespaces, with standard input as /etc/hosts, and keeps them
//   sandbox run HOLDER PROGRAM ARG...  becomes a program in them
//   sandbox forward HOLDER PORT        relays a port in them to this machine's loopback
//   sandbox publish PORT               relays a port of this machine's loopback into them
//   sandbox witness                    tells whether a signal came to the whole process group
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sandbox.h"

// As a shell's.
enum { EXIT_NOT_RUNNABLE = 126, EXIT_NOT_FOUND = 127 };

int must(int result, const char *action) {
  if (result >= 0) return result;
  int error = errno;
  fprintf(stderr, "cannot %s: %s\n", action, strerror(error));
  _exit(error == EPERM || error == EACCES ? EXIT_FORBIDDEN : EXIT_FAILURE);
}

bool write_file(const char *path, const char *text) {
  int file = open(path, O_WRONLY | O_CLOEXEC);
  if (file < 0) return false;
  bool is_written = write(file, text, strlen(text)) >= 0;
  close(file);
  return is_written;
}

// Returns false if we are in that one already.
static bool enter(pid_t holder, const char *kind) {
  char path[64];
  struct stat ours, theirs;
  snprintf(path, sizeof path, "/proc/%d/ns/%s", holder, kind);
  int namespace = must(open(path, O_RDONLY | O_CLOEXEC), "find the namespace");
  snprintf(path, sizeof path, "/proc/self/ns/%s", kind);
  bool is_other = stat(path, &ours) != 0 || fstat(namespace, &theirs) != 0 || ours.st_ino != theirs.st_ino;
  if (is_other) must(setns(namespace, 0), "enter the namespace");
  close(namespace);
  return is_other;
}

void enter_network(pid_t holder) {
  enter(holder, "user");
  enter(holder, "net");
}

// capabilities(7): they hold for the new network alone, and let ping, tcpdump and a server on port 80 work there.
static void keep_network_capabilities(void) {
  const int kept[] = {CAP_NET_BIND_SERVICE, CAP_NET_ADMIN, CAP_NET_RAW};
  struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct sets[2] = {0};
  for (size_t at = 0; at < sizeof kept / sizeof *kept; at++) sets[0].permitted |= 1u << kept[at];
  sets[0].inheritable = sets[0].effective = sets[0].permitted;
  if (syscall(SYS_capset, &header, sets) != 0) return;
  for (size_t at = 0; at < sizeof kept / sizeof *kept; at++) prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, kept[at], 0, 0);
}

// exec(3): EACCES may only mean that some folder of the path is closed to the user.
static bool is_on_path(const char *name) {
  char *folders = getenv("PATH"), path[PATH_MAX];
  if (strchr(name, '/') || !folders) return true;
  for (char *folder; (folder = strsep(&folders, ":"));) {
    snprintf(path, sizeof path, "%s/%s", *folder ? folder : ".", name);
    if (access(path, F_OK) == 0) return true;
  }
  return false;
}

static _Noreturn void run(pid_t holder, char **command) {
  pid_t parent = getppid();
  int folder = open(".", O_PATH | O_CLOEXEC);
  char path[PATH_MAX];
  bool has_path = getcwd(path, sizeof path) != NULL;
  bool is_own_user = enter(holder, "user");
  enter(holder, "net");
  enter(holder, "mnt");
  // That took us to the root. The old descriptor would lead to the old mounts, so it serves only where the path does not.
  if (!has_path || chdir(path) != 0) must(fchdir(folder), "keep the working folder");
  if (is_own_user && getuid() != 0) keep_network_capabilities();
  // For when the holder is killed along with the simulation, and so cannot clear up.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(EXIT_FAILURE);
  execvp(command[0], command);
  int error = errno == EACCES && !is_on_path(command[0]) ? ENOENT : errno;
  fprintf(stderr, "%s: %s\n", command[0], error == ENOENT ? "command not found" : strerror(error));
  _exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_RUNNABLE);
}

// Each byte that it reads is a signal's number. It answers 1 if it has had that signal too, and else 0.
static _Noreturn void witness(void) {
  sigset_t signals;
  sigfillset(&signals);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  unsigned char number = 0;
  while (write(CONTROL, &number, 1) == 1 && read(CONTROL, &number, 1) == 1) {
    sigemptyset(&signals);
    sigaddset(&signals, number);
    number = sigtimedwait(&signals, NULL, &(struct timespec){.tv_nsec = 20 * 1000 * 1000}) > 0;
  }
  _exit(EXIT_SUCCESS);
}

int main(int count, char **words) {
  if (getauxval(AT_SECURE)) {
    fprintf(stderr, "the sandbox must not be given privilege\n");
    return EXIT_USAGE;
  }
  const char *job = count > 1 ? words[1] : "";
  if (strcmp(job, "hold") == 0 && count == 5) hold(atoi(words[2]), words[3], words[4]);
  if (strcmp(job, "run") == 0 && count >= 4) run(atoi(words[2]), words + 3);
  if (strcmp(job, "forward") == 0 && count == 4) forward_port(atoi(words[2]), atoi(words[3]));
  if (strcmp(job, "publish") == 0 && count == 3) publish_port(atoi(words[2]));
  if (strcmp(job, "witness") == 0 && count == 2) witness();
  fprintf(stderr, "this program is for packetloom exec to run\n");
  return EXIT_USAGE;
}

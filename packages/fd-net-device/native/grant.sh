#!/bin/sh
# Lets one group open TAP devices and raw sockets through the creator: sudo sh grant.sh GROUP [PATH]
# It installs a copy that only root can change and only that group can run. To undo it, remove the copy.
set -eu
PATH=/usr/sbin:/usr/bin:/sbin:/bin

[ $# -ge 1 ] && [ $# -le 2 ] || { echo "usage: sudo sh grant.sh GROUP [PATH]" >&2; exit 2; }
target=${2:-/usr/local/libexec/packetloom-creator}
command -v setcap >/dev/null || { echo "this needs setcap; on Debian: apt-get install libcap2-bin" >&2; exit 1; }
case $(uname -m) in
  x86_64) arch=x64 ;;
  aarch64) arch=arm64 ;;
  *) arch=$(uname -m) ;;
esac

install -D -T -o root -g "$1" -m 0750 -- "$(dirname -- "$0")/../prebuilds/linux-$arch/creator" "$target"
setcap cap_net_admin,cap_net_raw=ep "$(readlink -f -- "$target")"
echo "Members of the group $1 can now open TAP devices and raw sockets through $target."

#!/bin/bash
# Builds the virtual machine in the folder $1: Debian's kernel as vmlinuz, and as base.cpio its
# queueing modules, a few tools, the traffic generator and the Java runtime in $2.
set -euo pipefail
sources=$(cd "$(dirname "$0")" && pwd)
image=$1
java=$2
PATH=$PATH:/usr/sbin:/sbin

modules=(veth sch_netem sch_htb sch_cake sch_fq_codel sch_pie sch_ingress cls_matchall act_police act_gact
  tcp_bbr virtio_pci virtio_blk)

add_kernel() {
  local package version
  package=$(apt-cache depends linux-image-amd64 | awk '$1 == "Depends:" && !found++ { print $2 }')
  version=${package#linux-image-}
  apt-get -qq download "$package"
  # Most of the package is drivers for devices that this machine lacks.
  mkdir kernel
  dpkg --fsys-tarfile "$package"_*.deb | tar -x -C kernel --wildcards './boot/vmlinuz-*' '*/modules.*' \
    '*/kernel/net/*' '*/kernel/lib/*' '*/drivers/virtio/*' '*/veth.ko*' '*/virtio_blk.ko*'
  [ -d kernel/lib ] || ln -s usr/lib kernel/lib
  cp kernel/boot/vmlinuz-* vmlinuz
  depmod -b kernel "$version"
  modprobe -d kernel -S "$version" -a --show-depends "${modules[@]}" | grep -o 'lib/modules/[^ ]*' | sort -u |
    (cd kernel && xargs cp --parents -t ../root lib/modules/"$version"/modules.{order,builtin*})
  depmod -b root "$version"
  echo "${modules[@]}" >root/modules
}

add_programs() {
  local tool
  cp /bin/busybox root/bin/
  for tool in ip tc tcpdump; do cp "$(command -v "$tool")" root/tools/; done
  gcc -O2 -o root/tools/traffic "$sources/traffic.c" -lm
  install "$sources/init.sh" root/init
  install "$sources/probe.sh" root/probe
  tar -c -C "$java" --dereference --ignore-failed-read --exclude={src.zip,ct.sym,classes_nocoops.jsa} bin conf lib |
    tar -x -C root/java
}

add_libraries() {
  ldd root/tools/* "$java"/lib/{server/libjvm.so,libzip.so} | grep -oE '\s/(usr/)?lib(64)?/\S+' | grep -v /jvm/ |
    sort -u | xargs cp --parents -t root
  # Netty's native transport loads these.
  cp --parents -t root /lib/x86_64-linux-gnu/{libdl.so.2,librt.so.1,libpthread.so.0}
}

mkdir -p "$(dirname "$image")"
# Labs that start together wait for one build.
exec 9>"$image.lock"
flock 9
[ ! -d "$image" ] || exit 0
rm -rf "$image.draft"
mkdir -p "$image.draft"/root/{bin,tools,java}
cd "$image.draft"
add_kernel
add_programs
add_libraries
(cd root && find . | cpio --quiet -o -H newc) >base.cpio
rm -rf root kernel ./*.deb
mv "$image.draft" "$image"

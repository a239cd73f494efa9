#!/bin/busybox sh
# shellcheck shell=sh
# The virtual machine's first process. It runs /job, and writes what that leaves in /out to the disk.
/bin/busybox --install -s /bin
export PATH=/tools:/bin JAVA_HOME=/java HOME=/tmp
mkdir -p /proc /sys /dev /tmp /run /var/run /etc /out
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
echo root:x:0:0::/tmp:/bin/sh >/etc/passwd
echo '127.0.0.1 localhost (none)' >/etc/hosts
xargs modprobe -a </modules
cd /out && sh -e /job >job.log 2>&1 && touch succeeded
tar cf /dev/vda .
sync
reboot -f

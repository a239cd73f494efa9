package io.queuescope.testbed.field;

import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Debian's kernel, which has every queueing discipline, in QEMU with no network device. Its clock
 * advances a nanosecond an instruction and skips idle spells, so a busy host makes a run slower but
 * adds no noise to it. Needs no root.
 */
final class VirtualMachine {
  private static final List<String> SOURCES =
      List.of("image.sh", "init.sh", "probe.sh", "traffic.c");

  /** Many times what a run takes on an idle host. */
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  private static final String HARDWARE =
      "-accel tcg -icount shift=0,sleep=off -rtc clock=vm -cpu Nehalem -m 1536 -nic none"
          + " -display none -vga none -no-reboot -serial file:console -initrd initrd"
          + " -drive file=disk,format=raw,if=virtio";

  /**
   * Tells the kernel its clock's speed, and leaves out what costs instructions and shows nothing.
   */
  private static final String KERNEL_OPTIONS =
      "console=ttyS0 quiet panic=-1 tsc=reliable tsc_early_khz=1000000 preempt=full mitigations=off"
          + " init_on_alloc=0 audit=0 apparmor=0 nokaslr nowatchdog cryptomgr.notests";

  private VirtualMachine() {}

  /**
   * Boots a fresh machine with the built product in {@code /product}, and runs {@code /job}.
   *
   * @param scripts by their names in the machine's root folder
   * @return the folder, within the lab's, that holds what the job left in its working folder
   */
  static Path run(Lab lab, Map<String, String> scripts) throws IOException {
    Host host = lab.machine();
    Path image = image(lab);
    scripts.forEach((name, text) -> lab.file("root/" + name, text));
    addProduct(host, Files.createDirectory(lab.folder().resolve("root/product")));
    String pack = "{ cat \"$0\"; cd root; find . | cpio --quiet -o -H newc; } >initrd";
    finish(host.start("sh", "-ec", pack, image.resolve("base.cpio")));
    host.runLine("truncate --size 1G disk");
    // Waiting does the machine no harm, so it gives way to tests that run by the real clock.
    finish(
        host.start(
            List.of("nice", "qemu-system-x86_64"),
            List.of(HARDWARE.split(" ", -1)),
            List.of("-kernel", image.resolve("vmlinuz"), "-append", KERNEL_OPTIONS)));

    Path out = Files.createDirectory(lab.folder().resolve("out"));
    host.runLine("tar -xmf disk -C out");
    if (!Files.exists(out.resolve("succeeded"))) {
      String logs = host.run("sh", "-c", "tail -n 20 console out/job.log 2>&1; true");
      throw new IllegalStateException("the virtual machine's job failed: " + logs);
    }
    return out;
  }

  /** Built once for each version of its sources, and kept among the build's products. */
  private static Path image(Lab lab) throws IOException {
    String java = System.getProperty("java.home");
    int version = Objects.hash(java, System.getProperty("java.version"));
    for (String name : SOURCES) {
      try (InputStream in = VirtualMachine.class.getResourceAsStream(name)) {
        String text = new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
        lab.file(name, text);
        version = Objects.hash(version, text);
      }
    }
    Path image = Project.root().resolve("target/field-" + Integer.toHexString(version));
    finish(lab.machine().start("bash", "image.sh", image, java));
    return image;
  }

  /** Lays the program out as its archive does. */
  private static void addProduct(Host host, Path folder) throws IOException {
    Path launcher = Project.launcher().toRealPath();
    Path built =
        Files.exists(launcher.resolveSibling("pom.xml"))
            ? launcher.resolveSibling("agent/target/lib")
            : launcher.resolveSibling("lib");
    host.run("cp", "-r", launcher, built, built.resolveSibling("queuescope.jar"), folder);
  }

  private static void finish(Child child) {
    child.exitCode(PATIENCE);
    child.succeed();
  }
}

package io.queuescope.testbed;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A process that a {@link Lab} started. Its output goes to files, so it never blocks on a pipe. */
public final class Child {
  private static final int SHOWN_CHARS = 3000;

  /** The kernel kills a child when the thread that started it ends, so one thread starts all. */
  private static final Executor PARENT =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "testbed-parent");
            thread.setDaemon(true);
            return thread;
          });

  private final List<String> command;
  private final Path stdout;
  private final Path stderr;
  private final Process process;

  Child(List<String> command, Path folder, Path logStem) {
    this.command = command;
    stdout = Path.of(logStem + ".out");
    stderr = Path.of(logStem + ".err");
    List<String> mortal = new ArrayList<>(List.of("setpriv", "--pdeathsig", "KILL"));
    mortal.addAll(command);
    ProcessBuilder builder =
        new ProcessBuilder(mortal)
            .directory(folder.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectOutput(stdout.toFile())
            .redirectError(stderr.toFile());
    process = CompletableFuture.supplyAsync(() -> start(builder), PARENT).join();
  }

  private static Process start(ProcessBuilder builder) {
    try {
      return builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public long pid() {
    return process.pid();
  }

  public boolean alive() {
    return process.isAlive();
  }

  /** Standard output so far. */
  public String stdout() {
    return read(stdout);
  }

  /** Standard error so far. */
  public String stderr() {
    return read(stderr);
  }

  /** Standard output, parsed. */
  public JsonNode json() {
    return Response.parse(stdout());
  }

  /** Waits until either output holds the text. */
  public Child awaitOutput(String text) {
    return await("'" + text + "'", () -> stdout().contains(text) || stderr().contains(text));
  }

  /** Waits for a condition that this process brings about; fails at once if it ends first. */
  public Child await(String what, BooleanSupplier condition) {
    try {
      Await.until(
          what,
          () -> {
            boolean wasAlive = alive();
            if (condition.getAsBoolean()) {
              return true;
            }
            if (!wasAlive) {
              throw new AssertionError("the process ended before " + what);
            }
            return false;
          });
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + this, e);
    }
    return this;
  }

  /** Waits for the end and gives the exit code. */
  public int exitCode() {
    return exitCode(Await.PATIENCE);
  }

  /** Waits for the end, at most for {@code limit}, and gives the exit code. */
  public int exitCode(Duration limit) {
    try {
      if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new AssertionError("still running after " + limit.toSeconds() + " s: " + this);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
    return process.exitValue();
  }

  /** Waits for the end and requires exit code 0. */
  public Child succeed() {
    if (exitCode() != 0) {
      throw new AssertionError("failed: " + this);
    }
    return this;
  }

  /** Sends a signal by name, such as {@code HUP} or {@code STOP}. */
  public void signal(String name) {
    control("kill -s \"$1\" \"$0\"", name);
  }

  /**
   * Lets the threads whose name starts so run in real time, where the machine allows it. Senders
   * that wait for a busy processor get it one right after the other, so their packets stop being
   * independent, and probes see far more loss than the traffic does.
   */
  public Child prioritize(String threadName) {
    String script =
        "threads=$(grep -l \"^$1\" /proc/$0/task/*/comm | cut -d/ -f5); [ -n \"$threads\" ] || exit 1;"
            + " for thread in $threads; do chrt --fifo --pid 1 $thread; done; exit 0";
    if (control(script, threadName) != 0) {
      throw new AssertionError("no thread named " + threadName + " in " + this);
    }
    return this;
  }

  /** Sends SIGTERM, waits for the end and gives the exit code. */
  public int terminate() {
    process.destroy();
    return exitCode();
  }

  /** Ends the process and all that it started, without warning. */
  public void kill() {
    if (alive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
      exitCode();
    }
  }

  /** The command, its state and the end of its output. */
  @Override
  public String toString() {
    String state = alive() ? "running" : "exit " + process.exitValue();
    return String.join(" ", command) + " (" + state + ")\n" + tail(stdout()) + tail(stderr());
  }

  /** Runs a shell script with the process's id as $0 and the argument as $1. */
  private int control(String script, String argument) {
    ProcessBuilder shell = new ProcessBuilder("sh", "-c", script, Long.toString(pid()), argument);
    return start(shell).onExit().join().exitValue();
  }

  private static String tail(String text) {
    return text.substring(Math.max(0, text.length() - SHOWN_CHARS));
  }

  private static String read(Path file) {
    try {
      // Lenient decoding: the writer may be in the middle of a character.
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

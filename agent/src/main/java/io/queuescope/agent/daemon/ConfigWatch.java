package io.queuescope.agent.daemon;

import io.queuescope.agent.config.Config;
import io.queuescope.agent.config.ConfigFile;
import io.queuescope.agent.config.InputFiles;
import io.queuescope.agent.config.Shard;
import io.queuescope.probe.input.InputException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The configuration in force, and its reloading. The control thread drives it; any may read. */
final class ConfigWatch {
  private final Path file;
  private final @Nullable Shard shard;
  private InputFiles inputs;
  private Map<Path, Object> lastSeen;
  private volatile Config config;
  private volatile boolean lastSucceeded = true;
  private volatile long lastSuccessMs = System.currentTimeMillis();

  /** Reads the first configuration, or refuses it with an {@link InputException}. */
  ConfigWatch(Path file, @Nullable Shard shard) {
    this.file = file;
    this.shard = shard;
    inputs = new InputFiles(file);
    config = ConfigFile.read(inputs, shard);
    lastSeen = inputs.asRead();
  }

  /**
   * Whether a file has changed, and then stood still since the last call: so is not half written.
   */
  boolean changed() {
    Map<Path, Object> now = inputs.now();
    boolean still = now.equals(lastSeen);
    lastSeen = now;
    return still && !now.equals(inputs.asRead());
  }

  /** Reads the files again. If they, or {@code apply}, refuse, the old configuration stays. */
  void reload(Consumer<Config> apply, Consumer<String> log) {
    inputs = new InputFiles(file);
    try {
      Config next = ConfigFile.read(inputs, shard);
      if (next.timestamps() != config.timestamps()) {
        throw new InputException(file + ": a change of 'timestamps' needs a restart");
      }
      if (!Objects.equals(next.stateDir(), config.stateDir())) {
        throw new InputException(file + ": a change of 'state_dir' needs a restart");
      }
      apply.accept(next);
      config = next;
      lastSuccessMs = System.currentTimeMillis();
      lastSucceeded = true;
      log.accept("reloaded: " + next.summary());
    } catch (RuntimeException e) {
      lastSucceeded = false;
      log.accept(
          "reload refused, nothing changed: " + Objects.requireNonNullElse(e.getMessage(), e));
    }
  }

  Config config() {
    return config;
  }

  boolean lastSucceeded() {
    return lastSucceeded;
  }

  double lastSuccessSeconds() {
    return lastSuccessMs / 1e3;
  }
}

package io.queuescope.agent.config;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.input.YamlFile;
import io.queuescope.probe.live.Timestamps;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the agent's configuration. It looks no target up, and opens no port. */
public final class ConfigFile {
  private ConfigFile() {}

  /**
   * Reads the configuration, and notes in {@code files} each file that it reads, even if it fails.
   *
   * @param shardOverride takes the place of the file's {@code shard}
   * @throws io.queuescope.probe.input.InputException naming the file, line and key
   */
  public static Config read(InputFiles files, @Nullable Shard shardOverride) {
    Node root = YamlFile.read(files.config());
    root.allowKeys(
        "http",
        "reflector",
        "defaults",
        "targets",
        "file_sd",
        "models",
        "shard",
        "max_bandwidth",
        "timestamps",
        "state_dir");
    Shard stated = root.find("shard").map(ConfigFile::shard).orElse(Shard.ALL);
    Shard shard = shardOverride == null ? stated : shardOverride;
    TargetSettings none = new TargetSettings(files);
    TargetSettings defaults =
        root.find("defaults").map(node -> none.with(node).checked()).orElse(none);
    List<String> warnings = new ArrayList<>();
    TargetList targets = new TargetList(files, defaults, shard, warnings);
    root.find("targets").ifPresent(list -> list.items().forEach(targets::addTarget));
    root.find("file_sd")
        .ifPresent(
            list -> (list.isList() ? list.items() : List.of(list)).forEach(targets::addDiscovered));
    warnings.addAll(UnitWarnings.of(root));
    return new Config(
        root.find("http").map(node -> Listening.http(node, files)).orElse(Listening.DEFAULT_HTTP),
        root.find("reflector").map(node -> Listening.reflector(node, files)).orElse(null),
        root.find("timestamps").map(node -> node.choice(Timestamps.class)).orElse(Timestamps.AUTO),
        root.find("max_bandwidth")
            .map(node -> node.positive(Unit.BITS_PER_SECOND))
            .orElse(Double.POSITIVE_INFINITY),
        shard,
        targets.own(),
        targets.names().size(),
        root.find("models")
            .map(list -> ModelList.read(list, files, targets, shard))
            .orElse(List.of()),
        List.copyOf(warnings),
        root.find("state_dir").map(node -> stateDir(node, files)).orElse(null));
  }

  private static Path stateDir(Node node, InputFiles files) {
    Path folder = files.locate(node).toAbsolutePath().normalize();
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw node.error(folder + " is a file, and not a folder");
    }
    return folder;
  }

  private static Shard shard(Node node) {
    String text = node.text();
    return Values.at(node, () -> Shard.parse(text));
  }
}

package io.queuescope.agent.config;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.input.YamlFile;
import io.queuescope.collector.metrics.PathLabels;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.record.RecordingFiles;
import io.queuescope.probe.stamp.StampPacket;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gathers the targets of {@code targets} and {@code file_sd}, and keeps those of one shard. */
final class TargetList {
  private static final int MOST_IN_ALL_SHARDS = 500_000;
  private static final int DEFAULT_KEPT_PARTS = 10;

  private final InputFiles files;
  private final TargetSettings defaults;
  private final Shard shard;
  private final List<String> warnings;
  private final List<Target> own = new ArrayList<>();
  private final NameSet names = new NameSet();
  private final Set<Path> recordings = new HashSet<>();
  private boolean discovers;

  TargetList(InputFiles files, TargetSettings defaults, Shard shard, List<String> warnings) {
    this.files = files;
    this.defaults = defaults;
    this.shard = shard;
    this.warnings = warnings;
  }

  List<Target> own() {
    return List.copyOf(own);
  }

  /** The names in all shards. */
  NameSet names() {
    return names;
  }

  /** Whether a path of this name exists, or may come with a file or an address. */
  boolean mayHave(String path) {
    return discovers
        || names.contains(path)
        || own.stream()
            .anyMatch(target -> target.address().all() && path.startsWith(target.name() + "/"));
  }

  /** Adds an item of {@code targets}: a map, or just an address. */
  void addTarget(Node item) {
    TargetSettings settings =
        item.isMap() ? defaults.with(item, "name", "address", "record") : defaults;
    Node address = item.isMap() ? item.get("address") : item;
    HostPort far = farEnd(address);
    Node name = item.isMap() ? item.find("name").orElse(address) : address;
    RecordingFiles recording =
        item.isMap() ? item.find("record").map(this::recording).orElse(null) : null;
    Target target = settings.target(Values.name(name), far, item, Map.of(), recording);
    if (recording != null && target.address().all()) {
      throw item.get("record")
          .error("a recording holds one path, and all_addresses may give several");
    }
    if (!add(target, item)) {
      throw name.error("another target has the name '" + target.name() + "'");
    }
  }

  /** Adds an item of {@code file_sd}: a file name, or a map of {@code files} and settings. */
  void addDiscovered(Node item) {
    discovers = true;
    TargetSettings settings = item.isMap() ? defaults.with(item, "files").checked() : defaults;
    Node patterns = item.isMap() ? item.get("files") : item;
    for (Node pattern : patterns.isList() ? patterns.items() : List.of(patterns)) {
      List<Path> found = files.matching(pattern);
      if (found.isEmpty()) {
        warn(pattern, "no file matches '" + pattern.text() + "' yet");
      }
      found.forEach(
          file -> YamlFile.read(file).items().forEach(group -> addGroup(group, settings)));
    }
  }

  /** As in Prometheus, a target that is listed again counts once. */
  private void addGroup(Node group, TargetSettings settings) {
    group.allowKeys("targets", "labels");
    Map<String, String> labels = new HashMap<>();
    group
        .find("labels")
        .map(Node::entries)
        .orElse(Map.of())
        .forEach(
            (name, value) -> {
              if (!name.startsWith("__")) {
                labels.put(
                    Values.at(value, () -> PathLabels.adopt(name)),
                    TargetSettings.labelValue(value));
              }
            });
    for (Node address : group.find("targets").map(Node::items).orElse(List.of())) {
      HostPort far = farEnd(address);
      add(settings.target(Values.name(address), far, address, labels, null), address);
    }
  }

  private boolean add(Target target, Node place) {
    if (!names.add(target.name())) {
      return false;
    }
    if (target.address().all() || shard.owns(target.name())) {
      own.add(target);
    }
    if (own.size() > Config.MOST_PATHS || names.size() > MOST_IN_ALL_SHARDS) {
      throw place.error(
          "past the limit of "
              + Config.MOST_PATHS
              + " targets for a shard, or "
              + MOST_IN_ALL_SHARDS
              + " in all");
    }
    return true;
  }

  private HostPort farEnd(Node address) {
    HostPort far = Values.hostPort(address, StampPacket.DEFAULT_PORT);
    if (far.host().isEmpty()) {
      throw address.error("the host is missing");
    }
    if (far.isLiteral()) {
      try {
        far.resolve();
      } catch (UnknownHostException noSuchZone) {
        // The interface may yet come up, and the other targets should not wait for it.
        warn(address, String.valueOf(noSuchZone.getMessage()));
      }
    }
    return far;
  }

  private RecordingFiles recording(Node node) {
    Path file =
        files.locate(node.isMap() ? node.allowKeys("file", "size", "keep").get("file") : node);
    if (!recordings.add(file.toAbsolutePath().normalize())) {
      throw node.error("another target records to " + file);
    }
    if (!Files.isDirectory(file.resolveSibling(""))) {
      warn(node, "the folder of " + file + " does not exist");
    }
    if (!node.isMap()) {
      return new RecordingFiles(file, RecordingFiles.DEFAULT_ROTATE_BYTES, DEFAULT_KEPT_PARTS);
    }
    long size =
        node.find("size")
            .map(given -> (long) given.positive(Unit.BYTES))
            .orElse(RecordingFiles.DEFAULT_ROTATE_BYTES);
    int keep =
        node.find("keep").map(given -> given.integer(0, 1_000_000)).orElse(DEFAULT_KEPT_PARTS);
    return Values.at(node, () -> new RecordingFiles(file, size, keep));
  }

  private void warn(Node place, String cause) {
    warnings.add(String.valueOf(place.error(cause).getMessage()));
  }
}

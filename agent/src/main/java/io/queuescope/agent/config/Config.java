package io.queuescope.agent.config;

import io.queuescope.agent.http.Access;
import io.queuescope.agent.model.live.LiveModels;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.live.Timestamps;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The agent's configuration, checked and with every file that it names read.
 *
 * @param maxBitsPerSecond the cap on all probes together; infinite if there is none
 * @param targets those of this shard, and those whose paths only DNS can tell
 * @param targetsOfAllShards how many targets the files list
 * @param warnings what is allowed, but may not be what the user meant
 * @param stateDir the folder in which history, events and floors outlast the agent
 */
public record Config(
    Http http,
    @Nullable ReflectorSettings reflector,
    Timestamps timestamps,
    double maxBitsPerSecond,
    Shard shard,
    List<Target> targets,
    int targetsOfAllShards,
    List<LiveModels.Binding> models,
    List<String> warnings,
    @Nullable Path stateDir) {

  /** The most paths that one agent probes. */
  public static final int MOST_PATHS = 10_000;

  /** Where and how the routes are served. */
  public record Http(InetSocketAddress address, Access access) {}

  /** A few words on what it holds. */
  public String summary() {
    String share =
        shard.count() == 1
            ? ""
            : " (shard " + shard.index() + "/" + shard.count() + " of " + targetsOfAllShards + ")";
    return counted(targets.size(), "target") + share + ", " + counted(models.size(), "model");
  }

  private static String counted(int count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}

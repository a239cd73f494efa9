package io.queuescope.agent.config;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.live.LiveModels;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads {@code models}. A model runs in the shard that has its path. */
final class ModelList {
  private ModelList() {}

  static List<LiveModels.Binding> read(
      Node list, InputFiles files, TargetList targets, Shard shard) {
    List<LiveModels.Binding> own = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (Node item : list.items()) {
      item.allowKeys("name", "scenario", "path");
      String name = Values.name(item.get("name"));
      if (!names.add(name)) {
        throw item.get("name").error("another model has the name '" + name + "'");
      }
      if (names.size() > LiveModels.MOST_MODELS) {
        throw item.error("past the limit of " + LiveModels.MOST_MODELS + " models");
      }
      Scenario scenario = Scenario.read(files.input(item.get("scenario")));
      if (scenario.usesCapture()) {
        throw item.get("scenario")
            .error("the agent has no capture to take ${capture...} figures from");
      }
      Optional<Node> path = scenario.usesPath() ? Optional.of(item.get("path")) : item.find("path");
      if (path.isPresent() && !targets.mayHave(path.get().text())) {
        String typed = path.get().text();
        throw path.get()
            .error(
                "no target has the name '"
                    + typed
                    + "'"
                    + (targets.names().size() == 0
                        ? ""
                        : "; " + Spelling.advice(typed, targets.names().first())));
      }
      if (shard.owns(path.map(Node::text).orElse(name))) {
        own.add(new LiveModels.Binding(name, scenario, path.map(Node::text).orElse("")));
      }
    }
    return List.copyOf(own);
  }
}

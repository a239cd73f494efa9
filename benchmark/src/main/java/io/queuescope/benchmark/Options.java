package io.queuescope.benchmark;

import io.queuescope.testbed.field.FieldPath;
import io.queuescope.testbed.field.FieldPaths;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The command line. The options are the field part's.
 *
 * @param keep where to keep the runs
 * @param from where to read kept runs instead of making any
 */
record Options(
    List<String> parts, Optional<List<FieldPath>> paths, Optional<Path> keep, Optional<Path> from) {

  static Options parse(String... args) {
    List<String> parts = new ArrayList<>();
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < args.length; i++) {
      if (args[i].matches("--(paths|keep|from)") && i + 1 < args.length) {
        values.put(args[i], args[++i]);
      } else {
        parts.add(args[i]);
      }
    }
    if (!values.isEmpty() && !parts.contains("field")) {
      throw new IllegalArgumentException("--paths, --keep and --from go with the part 'field'");
    }
    if (values.containsKey("--keep") && values.containsKey("--from")) {
      throw new IllegalArgumentException("--from makes no runs, so there are none to --keep");
    }
    return new Options(
        parts,
        Optional.ofNullable(values.get("--paths")).map(Options::paths),
        Optional.ofNullable(values.get("--keep")).map(Path::of),
        Optional.ofNullable(values.get("--from")).map(Path::of));
  }

  private static List<FieldPath> paths(String names) {
    return Arrays.stream(names.split(",", -1)).distinct().map(FieldPaths::named).toList();
  }
}

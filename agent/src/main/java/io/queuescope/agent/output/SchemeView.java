package io.queuescope.agent.output;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathReport.Scheme;
import io.queuescope.collector.Quantities;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The moment schemes, for the terminal. A scheme means something only where its model fits. */
final class SchemeView {
  /** The schemes that assume packets of one size. All others assume M/M/1/K. */
  private static final Set<String> OF_M_D_1_K = Set.of("10", "XI");

  private SchemeView() {}

  /** The model that fits, and its scheme that agrees best with the estimates; else nothing. */
  static String brief(PathReport report) {
    String model = report.fit().model();
    if (!model.startsWith("M/")) {
      return "";
    }
    String best =
        report.schemes().entrySet().stream()
            .filter(each -> OF_M_D_1_K.contains(each.getKey()) == model.equals("M/D/1/K"))
            .filter(each -> solved(each.getValue()))
            .min(Comparator.comparingDouble(each -> distance(each.getValue(), report.bottleneck())))
            .map(SchemeView::describe)
            .orElse("");
    return Terminal.paragraph("  ", "The queue behaves like " + model + "." + best);
  }

  static String table(PathReport report) {
    Table table = new Table("scheme", "cross packets/s", "served packets/s", "buffer packets");
    List<String> unsolved = new ArrayList<>();
    report
        .schemes()
        .forEach(
            (name, scheme) -> {
              if (solved(scheme)) {
                table.row(
                    name,
                    Quantities.number(Objects.requireNonNull(scheme.crossPps())),
                    Quantities.number(Objects.requireNonNull(scheme.serviceRatePps())),
                    Quantities.number(Objects.requireNonNull(scheme.bufferPackets()))
                        + (scheme.alternatives() == null ? "" : " (not unique)"));
              } else {
                unsolved.add(name);
              }
            });
    String fit = "Queue model: " + report.fit().model() + " (" + report.fit().reason() + ").";
    String text = "\n" + Terminal.paragraph("  ", fit);
    if (unsolved.size() == report.schemes().size()) {
      return text + "  No moment scheme applies; --json gives the reasons.\n";
    }
    return text
        + Terminal.paragraph(
            "  ",
            "Each scheme below solves a queue model from other statistics of the probes: 10 and XI"
                + " assume M/D/1/K, the rest M/M/1/K. Where that model does not fit, trust the"
                + " figures above.")
        + table.render()
        + (unsolved.isEmpty()
            ? ""
            : "  Unsolved: " + String.join(", ", unsolved) + "; --json gives the reasons.\n");
  }

  private static String describe(Map.Entry<String, Scheme> best) {
    return " Its closest scheme, "
        + best.getKey()
        + ", finds "
        + Quantities.number(Objects.requireNonNull(best.getValue().crossPps()))
        + " packets/s of cross traffic and a buffer of "
        + Math.round(Objects.requireNonNull(best.getValue().bufferPackets()))
        + " packets; --details has all schemes.";
  }

  private static boolean solved(Scheme scheme) {
    return scheme.crossPps() != null
        && scheme.serviceRatePps() != null
        && scheme.bufferPackets() != null;
  }

  private static double distance(Scheme scheme, PathReport.Bottleneck found) {
    return logRatio(Objects.requireNonNull(scheme.crossPps()), found.crossPps())
        + logRatio(Objects.requireNonNull(scheme.bufferPackets()), found.bufferPackets());
  }

  private static double logRatio(double value, Estimate estimate) {
    return estimate.known()
        ? Math.abs(Math.log(value / Objects.requireNonNull(estimate.value())))
        : 0;
  }
}

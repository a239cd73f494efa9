package io.queuescope.agent.model.kind.lossnetwork;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Bars;
import io.queuescope.agent.model.plot.Chart.Group;
import io.queuescope.agent.output.Table;
import io.queuescope.collector.Quantities;
import io.queuescope.models.Interval;
import io.queuescope.models.lossnetwork.LossNetwork;
import io.queuescope.models.lossnetwork.LossNetwork.CallClass;
import io.queuescope.models.lossnetwork.LossNetwork.ClassResult;
import io.queuescope.models.lossnetwork.LossNetwork.Link;
import io.queuescope.models.lossnetwork.LossNetwork.Method;
import io.queuescope.models.lossnetwork.LossNetwork.Result;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A solved loss network, in each form that it is shown in. */
final class LossNetworkView {
  private static final int MOST_ROWS = 40;
  private static final Metric UTILIZATION =
      Metric.quantity("reserved_ratio", "Mean share of a link's capacity that calls hold.");

  record ClassDocument(double blocking, @Nullable List<Double> blockingCi95, double carriedBps) {}

  record LinkDocument(double utilization) {}

  record Document(
      String method,
      boolean converged,
      @Nullable Long samples,
      Map<String, ClassDocument> classes,
      Map<String, LinkDocument> links) {}

  private final List<String> classes;
  private final List<Link> links;
  private final Result result;
  private final boolean exact;
  private final boolean approximate;

  /** Whether every class's blocking is known well enough to say what the links carry. */
  private final boolean carriedIsKnown;

  LossNetworkView(LossNetwork network, Result result) {
    classes = network.classes().stream().map(CallClass::name).toList();
    links = network.links();
    this.result = result;
    exact = result.method() == Method.EXACT;
    approximate = result.method() == Method.REDUCED_LOAD;
    carriedIsKnown =
        approximate || result.classes().stream().allMatch(LossNetworkView::carriedIsKnown);
  }

  private static boolean carriedIsKnown(ClassResult calls) {
    return Sampled.isKnown(calls.blocking()) || calls.blocking().high() < 0.01;
  }

  Answer answer() {
    return new Answer(
        words(), List.of(classTable(), linkTable()), document(), figures(), this::charts);
  }

  private Interval blocking(int k) {
    return result.classes().get(k).blocking();
  }

  private List<String> words() {
    List<String> words = new ArrayList<>();
    int worst =
        IntStream.range(0, classes.size())
            .boxed()
            .max(Comparator.comparingDouble(k -> blocking(k).value()))
            .orElseThrow();
    if (blocking(worst).high() == 0) {
      words.add("No call is refused.");
    } else {
      words.add(
          (classes.size() > 1 && result.converged() ? "The worst" : "The")
              + " blocking is "
              + text(blocking(worst))
              + ", for class "
              + classes.get(worst)
              + ".");
    }
    words.add(
        exact
            ? "The result is exact for Poisson arrivals, whatever the law of the holding times."
            : approximate
                ? Sampled.approximation(result.converged(), result.samples())
                : Sampled.provenance(
                    Node.word(result.method()),
                    result.samples() + " samples",
                    result.converged(),
                    advice()));
    if (classes.size() > MOST_ROWS || links.size() > MOST_ROWS) {
      words.add(
          "The tables show up to %d of the worst classes and busiest links; --json has all."
              .formatted(MOST_ROWS));
    }
    return words;
  }

  private String text(Interval blocking) {
    return approximate ? Sampled.probability(blocking.value()) : Sampled.probability(blocking);
  }

  /** The places of the greatest values, in the scenario's order. */
  private static List<Integer> rows(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -value.applyAsDouble(i)))
        .limit(MOST_ROWS)
        .sorted()
        .toList();
  }

  private String advice() {
    return "Raise effort, or try reduced-load, or "
        + switch (result.method()) {
          case GIBBS -> "inverse-convolution if blocking is rare.";
          case INVERSE_CONVOLUTION -> "gibbs if several links are often full.";
          default -> "inverse-convolution for rare blocking and gibbs in overload.";
        };
  }

  private Table classTable() {
    Table table = new Table("class", "carried", "blocking", exact ? "" : "interval");
    for (int k : rows(classes.size(), i -> blocking(i).value())) {
      ClassResult calls = result.classes().get(k);
      table.row(
          classes.get(k),
          approximate || carriedIsKnown(calls) ? Quantities.bitRate(calls.carriedBps()) : "unknown",
          text(blocking(k)),
          approximate
              ? Sampled.doubt(blocking(k))
              : Sampled.range(blocking(k), Sampled::probability));
    }
    return table;
  }

  private Table linkTable() {
    Table table = new Table("link", "capacity", "utilization");
    for (int j : rows(links.size(), result.linkUtilizations()::get)) {
      table.row(
          links.get(j).name(),
          Quantities.bitRate(links.get(j).capacityBps()),
          carriedIsKnown ? Quantities.percent(result.linkUtilizations().get(j)) : "unknown");
    }
    return table;
  }

  private Document document() {
    Map<String, ClassDocument> byClass = new LinkedHashMap<>();
    for (int k = 0; k < classes.size(); k++) {
      byClass.put(
          classes.get(k),
          new ClassDocument(
              blocking(k).value(),
              exact ? null : Sampled.ends(blocking(k)),
              result.classes().get(k).carriedBps()));
    }
    Map<String, LinkDocument> byLink = new LinkedHashMap<>();
    for (int j = 0; j < links.size(); j++) {
      byLink.put(links.get(j).name(), new LinkDocument(result.linkUtilizations().get(j)));
    }
    return new Document(
        Node.word(result.method()),
        result.converged(),
        exact ? null : result.samples(),
        byClass,
        byLink);
  }

  private List<Figure> figures() {
    List<Figure> figures = new ArrayList<>();
    for (int k = 0; k < classes.size(); k++) {
      if (approximate || Sampled.isKnown(blocking(k))) {
        figures.add(Metric.BLOCKING.of(classes.get(k), blocking(k).value()));
      }
    }
    for (int j = 0; carriedIsKnown && j < links.size(); j++) {
      figures.add(UTILIZATION.of(links.get(j).name(), result.linkUtilizations().get(j)));
    }
    return figures;
  }

  private List<Chart> charts() {
    List<Double> blocking = result.classes().stream().map(c -> c.blocking().value()).toList();
    Chart byClass =
        new Bars(
            "Blocking by class",
            "class",
            classes,
            Axis.log("share of calls refused"),
            List.of(new Group("blocking", blocking)));
    Chart byLink =
        new Bars(
            "Utilization by link",
            "link",
            links.stream().map(Link::name).toList(),
            Axis.linear("share of the capacity in use"),
            List.of(new Group("utilization", result.linkUtilizations())));
    return carriedIsKnown ? List.of(byClass, byLink) : List.of(byClass);
  }
}
